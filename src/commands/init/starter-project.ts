export const SCHEMAS_FOLDER = '.starloom';

/** For the YAML extension of VS Code. A file's first line can name its schema for any editor. */
const EDITOR_SETTINGS = {
  'yaml.schemas': {
    [`./${SCHEMAS_FOLDER}/project.schema.json`]: ['/project.yml'],
    [`./${SCHEMAS_FOLDER}/properties.schema.json`]: [
      'models',
      'seeds',
      'snapshots',
      'analyses',
      'macros',
      'tests',
      'functions',
    ].flatMap(inFolder),
    [`./${SCHEMAS_FOLDER}/rules.schema.json`]: inFolder('adjustments'),
  },
  'json.schemas': [{ fileMatch: ['/adjustments/**/*.json'], url: `./${SCHEMAS_FOLDER}/rules.schema.json` }],
};

function inFolder(folder: string): string[] {
  return [`/${folder}/**/*.yml`, `/${folder}/**/*.yaml`];
}

/** The files that `init` writes, by path. */
export function starterFiles(name: string): Record<string, string> {
  return {
    'project.yml': `# yaml-language-server: $schema=${SCHEMAS_FOLDER}/project.schema.json
name: "${name}"
time-zone: UTC

targets:
  dev:
    type: duckdb
    path: warehouse.duckdb

models:
  "${name}":
    +materialized: table
    staging:
      +materialized: view
`,
    '.gitignore': 'target/\ndbt_packages/\n*.duckdb\n*.duckdb.wal\n',
    '.vscode/settings.json': `${JSON.stringify(EDITOR_SETTINGS, null, 2)}\n`,
    'README.md': `# ${name}

A Starloom project: two seeds, cleaned in \`models/staging\` and joined into a small star in \`models/marts\`.

\`\`\`sh
npx starloom build                        # build and test everything
npx starloom build --select fact_+        # the facts, and what follows from them
npx starloom show --select dim_customers  # look at some rows
\`\`\`
`,
    'seeds/raw_customers.csv': `id,name,country
1,Acme Tools,nl
2,Birch Books,de
3,Cobalt Cafe,fr
`,
    'seeds/raw_orders.csv': `id,customer_id,ordered_on,status,amount_cents
1,1,2025-01-06,shipped,12500
2,2,2025-01-06,shipped,4250
3,1,2025-01-07,returned,1999
4,3,2025-01-08,placed,8000
`,
    'macros/cents_to_units.sql': `{% macro cents_to_units(column) -%}
  cast({{ column }} * 0.01 as decimal(12, 2))
{%- endmacro %}
`,
    'models/staging/stg_customers.sql': `select id as customer_id, name as customer_name, upper(country) as country
from {{ ref('raw_customers') }}
`,
    'models/staging/stg_orders.sql': `select id as order_id, customer_id, ordered_on, status, {{ cents_to_units('amount_cents') }} as amount
from {{ ref('raw_orders') }}
`,
    'models/marts/dim_customers.sql': `select customer_id, customer_name, country
from {{ ref('stg_customers') }}
`,
    'models/marts/fact_orders.sql': `select order_id, customer_id, ordered_on, status, amount
from {{ ref('stg_orders') }}
`,
    'models/marts/marts.yml': `# yaml-language-server: $schema=../../${SCHEMAS_FOLDER}/properties.schema.json
models:
  - name: dim_customers
    description: One row per customer.
    columns:
      - name: customer_id
        data_tests: [unique, not_null]

  - name: fact_orders
    description: One row per order.
    columns:
      - name: order_id
        data_tests: [unique, not_null]
      - name: customer_id
        data_tests:
          - relationships:
              arguments: {to: "ref('dim_customers')", field: customer_id}
      - name: status
        data_tests:
          - accepted_values:
              arguments: {values: [placed, shipped, returned]}
`,
    'tests/no_negative_amounts.sql': `-- A test selects the rows that are wrong.
select * from {{ ref('fact_orders') }} where amount < 0
`,
  };
}
