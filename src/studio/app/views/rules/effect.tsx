import { Fragment, type VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { AdjustPreviewResult, PreviewedNode, PreviewedRule } from '../../../../commands/adjust/preview.js';
import type { RuleDraft } from '../../../../edit/index.js';
import { NodeLink } from '../../../../site/app/components/badges.js';
import { CellText } from '../../../../site/app/components/cell-text.js';
import { Card, Table } from '../../../../site/app/components/layout.js';
import { Loading } from '../../../../site/app/components/states.js';
import { useProject } from '../../../../site/app/data/project.js';
import { counted, number } from '../../../../site/app/data/words.js';
import { CHANGE_HEADINGS, ChangeCells, measureLabel } from '../../components/change.js';
import { Callout, FailureNote } from '../../components/problems.js';
import { revealOutcome } from '../../components/workbench.js';
import { call } from '../../data/api.js';
import { type Asked, useAsked } from '../../data/requests.js';

export interface Preview extends Asked<AdjustPreviewResult> {
  /** Whether it is of other terms than the present ones. */
  readonly isOld: boolean;
  start(): void;
  /** Leaves it for the next view, so that a new rule's preview is still there when the rule is approved. */
  handOver(): void;
}

let handedOver: AdjustPreviewResult | undefined;

/** It does the work of a build, so it runs on request. `terms` is what would make it out of date. */
export function usePreview(draft: RuleDraft | undefined, terms: unknown): Preview {
  const key = JSON.stringify(terms);
  const [first] = useState({ key, value: handedOver });
  useLayoutEffect(() => {
    handedOver = undefined;
  }, []);
  const [asked, setAsked] = useState<{ draft: RuleDraft | undefined; key: string; times: number }>();
  const answer = useAsked(asked && ((signal) => call('previewRules', { draft: asked.draft }, signal)), [asked]);
  const [value, isOld] = [asked ? answer.value : first.value, (asked ?? first).key !== key];
  return {
    ...answer,
    value,
    isOld,
    start() {
      setAsked({ draft, key, times: (asked?.times ?? 0) + 1 });
      revealOutcome();
    },
    handOver() {
      if (!isOld && !answer.isBusy && !answer.failure) handedOver = value;
    },
  };
}

export function Effect({ preview: { value, failure, isBusy, isOld } }: { preview: Preview }): VNode | null {
  if (isBusy)
    return (
      <div class="card">
        <Loading />
      </div>
    );
  if (failure) return <FailureNote failure={failure} isUnsaved />;
  if (!value) return null;
  const { rules, withdrawn, nodes, dataDate } = value;
  return (
    <div class="stack effect" data-old={isOld || undefined}>
      {isOld && <Callout tone="warn">This preview is from before the last change.</Callout>}
      {withdrawn.length > 0 && <Callout tone="idle">The warehouse would lose {withdrawn.join(', ')}.</Callout>}
      {rules
        .filter(({ isApplied }) => !isApplied || rules.length === 1)
        .map((rule) => (
          <ChangedRows key={rule.ruleId} rule={rule} />
        ))}
      {nodes.length ? (
        <Downstream nodes={nodes} dataDate={dataDate} />
      ) : (
        <Callout tone="good">No figure would change.</Callout>
      )}
    </div>
  );
}

function ChangedRows({ rule: { ruleId, rowsMatched, rowsChanged, sample } }: { rule: PreviewedRule }): VNode {
  const shown = new Set(sample.map(({ rowKey }) => rowKey)).size;
  const counts = <span class="muted">{`${counted(rowsMatched, 'row')} matched, ${number(rowsChanged)} changed`}</span>;
  return (
    <Card title={`Rows of ${ruleId}`} aside={counts} isFlush>
      {sample.length ? (
        <ValueChanges label={`Rows of ${ruleId}`} changes={sample} />
      ) : (
        <p class="card-body muted">
          {rowsMatched ? 'The rows that match stay as they are.' : 'No row meets the conditions.'}
        </p>
      )}
      {shown < rowsChanged && <p class="card-foot muted">And {number(rowsChanged - shown)} more.</p>}
    </Card>
  );
}

interface ValueChangesProps {
  label: string;
  changes: readonly (PreviewedRule['sample'][number] & { readonly note?: string })[];
}

export function ValueChanges({ label, changes }: ValueChangesProps): VNode {
  const hasNotes = changes.some(({ note }) => note);
  return (
    <div class="rows">
      <Table label={label} headings={['Row', 'Field', 'Before', 'After', ...(hasNotes ? ['When'] : [])]}>
        {changes.map(({ rowKey, field, before, after, note }, index) => (
          <tr key={index}>
            <td>
              <CellText text={rowKey} />
            </td>
            {field === null ? (
              <td colSpan={3}>the whole row</td>
            ) : (
              <>
                <td>{field}</td>
                <td class="muted">
                  <CellText text={before} />
                </td>
                <td class="moved">
                  <CellText text={after} />
                </td>
              </>
            )}
            {hasNotes && <td class="muted">{note}</td>}
          </tr>
        ))}
      </Table>
    </div>
  );
}

function Downstream({ nodes, dataDate }: { nodes: readonly PreviewedNode[]; dataDate: string }): VNode {
  const project = useProject();
  const moved = nodes.map((node) => ({
    node,
    figures: [{ ...node.rows, name: 'rows', rollUp: 'sum' }, ...node.measures].filter(
      ({ before, after }) => before !== after,
    ),
  }));
  const changed = moved.filter(({ figures }) => figures.length);
  const same = moved.filter(({ figures }) => !figures.length).map(({ node }) => node.name);
  const numeric = ['Before', 'After', ...CHANGE_HEADINGS];
  return (
    <Card title="Effect downstream" aside={<span class="muted">On {dataDate}</span>} isFlush>
      {changed.length > 0 && (
        <div class="figures">
          <Table label="Effect downstream" headings={['Measure', ...numeric]} numeric={numeric}>
            {changed.map(({ node: { uniqueId, name }, figures }) => (
              <Fragment key={uniqueId}>
                <tr class="group">
                  <th scope="rowgroup" colSpan={numeric.length + 1}>
                    {project.find([uniqueId]).map((node) => <NodeLink key={uniqueId} node={node} />)[0] ?? name}
                  </th>
                </tr>
                {figures.map((figure, index) => (
                  <tr key={index} class="member">
                    <th scope="row">{measureLabel(figure)}</th>
                    <ChangeCells {...figure} />
                  </tr>
                ))}
              </Fragment>
            ))}
          </Table>
        </div>
      )}
      {same.length > 0 && <p class="card-foot muted">No total changes in {same.join(', ')}.</p>}
    </Card>
  );
}
