import type { Lookup } from '../../compile/index.js';
import { type Column, enclosed, findColumn, joinSql, type MappedSql, type Sql, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { hasRow } from '../rows.js';
import { refuseRows, refuseTaken } from './checks.js';
import { type LookupJoin, lookupJoin } from './lookup-join.js';
import { timeInTextOrNull, YEAR_FIRST_HINT } from './times.js';

/** A node's `dimensions`, checked against the columns of its select. */
export class Lookups {
  private constructor(
    private readonly build: Build,
    readonly joins: readonly LookupJoin[],
    /** The lookups that add a column. The others check a key that the select gives itself. */
    readonly adding: readonly LookupJoin[],
    /** The keys, and then the select's own. */
    readonly columns: readonly Column[],
  ) {}

  static async of(build: Build, lookups: readonly Lookup[]): Promise<Lookups> {
    const own = await build.session.describe(build.select);
    const joins: LookupJoin[] = [];
    for (const lookup of lookups) joins.push(await lookupJoin(build, lookup, own));
    const adding = joins.filter((join) => !isGivenKey(join));
    for (const { lookup } of adding) {
      refuseTaken(build, own, lookup.as, "drop it from the select, or give the key another name with 'as'");
    }
    const keys = adding.map(({ lookup, key }) => ({ name: lookup.as.name, type: key.type }));
    return new Lookups(build, joins, adding, [...keys, ...own]);
  }

  /** The rows of `select` with their keys. Each row stays one row, or this throws. */
  async keyed(select: MappedSql): Promise<MappedSql> {
    const { dialect } = this.build;
    for (const join of this.joins) {
      await this.refuseUnreadableTimes(join, enclosed(select));
      await this.refuseAmbiguous(join, enclosed(select));
    }
    if (!this.adding.length) return select;
    const keys = this.adding.map(
      (join, index) => `${join.keyOf(`member_${index}`)} as ${dialect.identifier(join.lookup.as.name)}`,
    );
    const joined = this.adding.map(
      (join, index) =>
        sql`left join ${join.candidates} as ${`member_${index} on ${join.on('given', `member_${index}`)}`}`,
    );
    return sql`select ${keys.join(', ')}, given.* from ${enclosed(select)} as given\n${joinSql(joined, '\n')}`;
  }

  private async refuseUnreadableTimes({ lookup: { at }, probes }: LookupJoin, rows: Sql): Promise<void> {
    const { dialect, node } = this.build;
    const moment = at && findColumn(probes, at.name);
    if (!moment || !dialect.isText(moment.type)) return;
    const text = dialect.identifier(moment.name);
    const select = sql`select * from ${rows} as given where ${text} is not null and ${timeInTextOrNull(dialect, text)} is null`;
    const message = `rows of '${node.name}' have no date or time in '${moment.name}'`;
    await refuseRows(this.build, select, [moment], { message, place: at.place, hint: YEAR_FIRST_HINT });
  }

  /** Most dimensions cannot give a row two members, and then the rows need not be read. */
  async refuseAmbiguous(join: LookupJoin, rows: Sql): Promise<void> {
    const { build } = this;
    const { lookup, candidates, probes } = join;
    if (!(await hasRow(build, sql`${candidates} as member where starloom_overlaps`))) return;
    const list = build.dialect.columnList(probes, 'given');
    const select = sql`
      select ${list}, count(*) as matches from (select distinct ${list} from ${rows} as given) as given
      join ${candidates} as member on ${join.on('given', 'member')} group by ${list} having count(*) > 1`;
    await refuseRows(build, select, probes, {
      message: `rows of '${build.node.name}' match more than one row of '${lookup.to.name}', which would multiply them`,
      place: lookup.to.place,
      hint: lookup.range ? 'make the bands so that they do not overlap' : `match on columns that are unique there`,
    });
  }

  /** `rows` names rows that have their keys. */
  async refuseMissing(rows: string): Promise<void> {
    const { build } = this;
    for (const join of this.joins.filter(({ lookup }) => lookup.missing === 'error')) {
      const { lookup, candidates, probes } = join;
      const isAdded = this.adding.includes(join);
      const missingIn = (given: string): Sql =>
        isAdded
          ? `${given} as given where ${build.dialect.identifier(lookup.as.name)} is null`
          : sql`${given} as given left join (select *, true as starloom_found from ${candidates} as member) as member
            on ${join.on('given', 'member')} where starloom_found is null`;
      const probed = isAdded ? rows : `(select distinct ${build.dialect.columnList(probes)} from ${rows})`;
      if (!(await hasRow(build, missingIn(probed)))) continue;
      await refuseRows(build, sql`select given.* from ${missingIn(rows)}`, probes, {
        message: `rows of '${build.node.name}' find no ${lookup.at ? 'version' : 'row'} in '${lookup.to.name}'`,
        place: lookup.to.place,
        hint: "load the missing members, or set 'missing' to unknown or keep",
      });
    }
  }
}

/** As when a fact works out its own `date_key`. A missing one cannot become -1, since it could never be looked up again. */
function isGivenKey({ lookup, key, probes }: LookupJoin): boolean {
  const [pair] = lookup.match;
  const isKey = probes.length === 1 && findColumn(probes, lookup.as.name) && findColumn([key], pair?.theirs.name ?? '');
  return Boolean(isKey) && lookup.missing !== 'unknown';
}
