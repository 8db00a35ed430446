name: liquidity
time-zone: UTC

data-date: 2024-01-19

target: duckdb
targets:
  duckdb:
    type: duckdb
    path: warehouse.duckdb
  redshift:
    type: redshift
    host: "{{ env_var('PGHOST') }}"
    port: "{{ env_var('PGPORT', '5439') | int }}"
    user: "{{ env_var('PGUSER') }}"
    password: "{{ env_var('PGPASSWORD', '') }}"
    dbname: "{{ env_var('PGDATABASE') }}"
    sslmode: "{{ env_var('PGSSLMODE', 'require') }}"
    schema: liquidity

vars:
  scale: 1 # thousands of deals. Full scale is 5000.

models:
  liquidity:
    +materialized: table
