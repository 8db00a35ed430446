name: rentals
time-zone: UTC

target: duckdb
targets:
  duckdb:
    type: duckdb
    path: warehouse.duckdb
  postgres:
    type: postgres
    host: "{{ env_var('PGHOST', 'localhost') }}"
    port: "{{ env_var('PGPORT', '5432') | int }}"
    user: "{{ env_var('PGUSER') }}"
    password: "{{ env_var('PGPASSWORD', '') }}"
    dbname: "{{ env_var('PGDATABASE') }}"
    schema: rentals
  redshift:
    type: redshift
    host: "{{ env_var('PGHOST') }}"
    port: "{{ env_var('PGPORT', '5439') | int }}"
    user: "{{ env_var('PGUSER') }}"
    password: "{{ env_var('PGPASSWORD') }}"
    dbname: "{{ env_var('PGDATABASE') }}"
    sslmode: "{{ env_var('PGSSLMODE', 'verify-full') }}"
    schema: rentals

vars:
  scale: 1 # 3,500 bronze rows for each step. Full scale is 10.

seeds:
  rentals:
    +schema: bronze

models:
  rentals:
    +materialized: table
    bronze:
      +schema: bronze
    silver:
      +schema: silver
      +materialized: incremental
      +unique_key: bronze_key
      +audit_columns: true
    gold:
      +schema: gold
      +key_type: uuid
