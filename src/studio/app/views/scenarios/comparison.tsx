import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { signedFigure } from '../../../../errors/figures.js';
import { CellText } from '../../../../site/app/components/cell-text.js';
import { Select } from '../../../../site/app/components/controls.js';
import { Card, Table } from '../../../../site/app/components/layout.js';
import { capitalized, counted } from '../../../../site/app/data/words.js';
import { url } from '../../../../site/app/router.js';
import type { Comparison } from '../../../studio-state.js';
import { CHANGE_HEADINGS, ChangeCells, measureLabel, shownFigure } from '../../components/change.js';
import { Callout } from '../../components/problems.js';
import { StepLine } from '../../shell/dock.js';
import { type Bars, ChangeChart, type Series } from './chart.js';

type Scenario = Comparison['scenarios'][number];

const COLORS = ['fact', 'dimension', 'aggregate', 'source', 'bridge', 'model'].map((kind) => `var(--kind-${kind})`);

function groupsOf({ scenarios }: Comparison): Bars[] {
  const labels = new Set(scenarios.flatMap(({ comparison }) => comparison?.measures.map(measureLabel) ?? []));
  const rows = scenarios.map(({ comparison }) => comparison?.rows);
  return [
    ...[...labels].map((label) => ({
      label,
      figures: scenarios.map(({ comparison }) => comparison?.measures.find((each) => measureLabel(each) === label)),
    })),
    ...(!labels.size || rows.some((each) => each?.base !== each?.scenario) ? [{ label: '(rows)', figures: rows }] : []),
  ];
}

export function ComparisonView({ comparison }: { comparison: Comparison }): VNode {
  const { model, dataDate, scenarios, caveats, by } = comparison;
  const series = scenarios.map(({ name, at }, index) => ({
    label: at ? `${name} at ${at}` : name,
    color: COLORS[index % COLORS.length] ?? '',
  }));
  const groups = groupsOf(comparison);
  const headings = ['Base', ...series.map(({ label }) => label)];
  return (
    <>
      {caveats.map((caveat) => (
        <Callout key={caveat} tone="warn">
          {capitalized(caveat)}.
        </Callout>
      ))}
      <Card title={`Totals of ${model}`} aside={<span class="muted">On {dataDate}</span>} isFlush>
        <div class="figures">
          <Table label="Totals" headings={['Measure', ...headings]} numeric={headings}>
            {groups.map(({ label, figures }) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                <td class="numeric">{shownFigure(figures.find(Boolean)?.base ?? null)}</td>
                {figures.map((figure, index) => (
                  <td key={index} class="numeric">
                    {figure ? shownFigure(figure.scenario) : 'not built'}
                    {figure && figure.base !== figure.scenario && <small>{signedFigure(figure.change)}</small>}
                  </td>
                ))}
              </tr>
            ))}
          </Table>
        </div>
      </Card>
      <Card title="Change from the base">
        <ChangeChart series={series} groups={groups} />
      </Card>
      {series.map(
        (each, index) =>
          scenarios[index] && <ScenarioCard key={each.label} series={each} scenario={scenarios[index]} by={by} />,
      )}
    </>
  );
}

/** What it differs in, and the groups that it hits hardest. */
function ScenarioCard({ series, scenario, by }: { series: Series; scenario: Scenario; by: readonly string[] }): VNode {
  const { added, withdrawn, comparison, caveats, faults, schema } = scenario;
  const moved = comparison?.measures.filter(({ groups }) => groups.length) ?? [];
  const [chosen, setChosen] = useState('');
  const measure = moved.find((each) => measureLabel(each) === chosen) ?? moved[0];
  const numeric = ['Base', 'Scenario', ...CHANGE_HEADINGS];
  const links = (word: string, ids: readonly string[]): VNode[] =>
    ids.map((id) => (
      <a key={word + id} class="badge" href={url(['rule', id])}>
        {word} {id}
      </a>
    ));
  return (
    <section class="card scenario" aria-label={series.label}>
      <div class="card-heading">
        <h2>
          <i style={{ background: series.color }} /> {series.label}
        </h2>
        {measure && (
          <Select
            label="Hit hardest in"
            options={moved.map((each) => [measureLabel(each), `Hit hardest in ${measureLabel(each)}`])}
            value={measureLabel(measure)}
            onChange={setChosen}
          />
        )}
      </div>
      <div class="card-body">
        <div class="row tight">
          <span class="muted">
            {comparison ? `${counted(comparison.rowsChanged, 'row')} changed` : 'Not built'}, in the schema {schema}
          </span>
          {links('with', added)}
          {links('without', withdrawn)}
        </div>
        {caveats.map((caveat) => (
          <Callout key={caveat} tone="warn">
            {capitalized(caveat)}.
          </Callout>
        ))}
        {faults.length > 0 && (
          <ol class="steps">
            {faults.map((step) => (
              <StepLine key={step.uniqueId} step={step} />
            ))}
          </ol>
        )}
      </div>
      {measure && (
        <div class="figures">
          <Table label={`Groups of ${series.label}`} headings={[...by, ...numeric]} numeric={numeric}>
            {measure.groups.map(({ group, base, scenario: after, change, percent }, index) => (
              <tr key={index}>
                {by.map((name) => (
                  <td key={name}>
                    <CellText text={group[name]} />
                  </td>
                ))}
                <ChangeCells before={base} after={after} change={change} percent={percent} />
              </tr>
            ))}
          </Table>
        </div>
      )}
    </section>
  );
}
