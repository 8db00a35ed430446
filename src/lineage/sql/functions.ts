import type { DuckDBConnection } from '@duckdb/node-api';

/** A `scalar` gives the same value whenever it is given the same row. */
export type FunctionKind = 'scalar' | 'aggregate' | 'volatile';

/** The kinds of function, by name in lower case. A function that is not here may be any kind, and may read tables. */
export type Functions = ReadonlyMap<string, FunctionKind>;

/** What DuckDB's catalog lacks, or says otherwise than matters here. Most are PostgreSQL's and Redshift's. */
const MORE: Readonly<Record<FunctionKind, string>> = {
  scalar: `unnest unlist if ifnull nvl nvl2 decode convert date to_char to_date to_number to_json to_jsonb initcap btrim
    dateadd add_months months_between next_day date_part_year date_cmp convert_timezone charindex textlen octet_length
    overlay regexp_substr regexp_count regexp_instr regexp_like regexp_match replicate strtol quote_ident quote_literal
    sha2 sha224 sha384 sha512 func_sha1 fnv_hash crc32 width_bucket div scale trim_scale dexp dlog1 dlog10 ceiling
    num_nulls num_nonnulls justify_days justify_hours justify_interval make_interval date_bin similar_to_escape
    array_position array_remove array_replace array_upper array_lower array_dims generate_subscripts isfinite
    json_build_object jsonb_build_object json_build_array jsonb_build_array json_extract_path jsonb_extract_path
    json_extract_path_text jsonb_extract_path_text json_extract_array_element_text jsonb_array_length jsonb_typeof
    json_typeof json_array_elements jsonb_array_elements json_array_elements_text jsonb_array_elements_text json_each
    jsonb_each json_each_text jsonb_each_text jsonb_object_keys json_object_keys jsonb_set jsonb_strip_nulls json_parse
    json_serialize is_valid_json regexp_split_to_table string_to_table pg_input_is_valid json_tree error`,
  aggregate: `every json_agg jsonb_agg json_object_agg jsonb_object_agg xmlagg percentile_cont percentile_disc
    range_agg listagg hll`,
  volatile: `getdate sysdate timeofday clock_timestamp statement_timestamp transaction_timestamp uuid_generate_v1
    uuid_generate_v4 random_normal lastval setval current_setting getvariable getenv current_localtime
    current_localtimestamp current_date today now version`,
};

/** Words that look like columns and are not. */
const CHANGING_WORDS =
  /^(?:current_(?:date|time|timestamp|user|role|schema|catalog)|localtime(?:stamp)?|(?:session_)?user|sysdate)$/i;

export function isChangingWord(word: string): boolean {
  return CHANGING_WORDS.test(word);
}

export async function readFunctions(connection: DuckDBConnection): Promise<Functions> {
  const listing = await connection.runAndReadAll(
    `select distinct lower(function_name), function_type, stability, lower(macro_definition)
    from duckdb_functions() where function_type in ('scalar', 'aggregate', 'macro')`,
  );
  const kinds = new Map<string, FunctionKind>();
  const macros: [name: string, words: string[]][] = [];
  for (const [name, type, stability, body] of listing.getRows()) {
    const isSteady = stability === 'CONSISTENT' || stability === null;
    const kind = type === 'aggregate' ? 'aggregate' : isSteady ? 'scalar' : 'volatile';
    if (kind !== 'scalar' || !kinds.has(String(name))) kinds.set(String(name), kind);
    if (type === 'macro') macros.push([String(name), String(body).match(/\w+(?="?\()|\bcurrent_\w+/g) ?? []]);
  }
  for (const kind of ['scalar', 'aggregate', 'volatile'] as const) {
    for (const name of MORE[kind].split(/\s+/)) kinds.set(name, kind);
  }
  // A macro is of the kind of what it calls, which may be another macro.
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (const [name, words] of macros) {
      const called = words.map((word) => kinds.get(word)).find((kind) => kind && kind !== 'scalar');
      if (!called || kinds.get(name) !== 'scalar') continue;
      kinds.set(name, called);
      hasChanged = true;
    }
  }
  return kinds;
}
