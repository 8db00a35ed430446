import type { ExportedFile } from '../write.js';

const SCHEMAS = 'https://developer.microsoft.com/json-schemas/fabric';
const PAGE = 'overview';

/** The file that Power BI Desktop opens, and a report of one empty page, in PBIR, over the semantic model beside it. */
export function reportFiles(name: string, modelFolder: string): ExportedFile[] {
  const folder = `${name}.Report`;
  const file = (path: string, schema: string, content: object): ExportedFile => ({
    path,
    text: `${JSON.stringify({ $schema: `${SCHEMAS}/${schema}/schema.json`, ...content }, null, 2)}\n`,
    isStarter: true,
  });
  const part = (path: string, schema: string, content: object): ExportedFile =>
    file(`${folder}/definition/${path}`, `item/report/definition/${schema}`, content);
  return [
    file(`${name}.pbip`, 'pbip/pbipProperties/1.0.0', {
      version: '1.0',
      artifacts: [{ report: { path: folder } }],
      settings: { enableAutoRecovery: true },
    }),
    file(`${folder}/definition.pbir`, 'item/report/definitionProperties/2.0.0', {
      version: '4.0',
      datasetReference: { byPath: { path: `../${modelFolder}` } },
    }),
    part('version.json', 'versionMetadata/1.0.0', { version: '2.0.0' }),
    part('report.json', 'report/3.0.0', { themeCollection: {} }),
    part('pages/pages.json', 'pagesMetadata/1.0.0', { pageOrder: [PAGE], activePageName: PAGE }),
    part(`pages/${PAGE}/page.json`, 'page/2.0.0', {
      name: PAGE,
      displayName: 'Overview',
      displayOption: 'FitToPage',
      height: 720,
      width: 1280,
    }),
  ];
}
