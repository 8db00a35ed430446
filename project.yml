name: space
time-zone: UTC

# The deliveries that a run loads, one after the other, unless it is given --data-date or --start and --end.
data-date: { start: 2025-03-01, end: 2025-03-03 }

targets:
  dev:
    type: duckdb
    path: warehouse.duckdb

models:
  space:
    # Staging keeps every delivery. Loading a day again replaces that day's rows.
    staging:
      +materialized: incremental
      +incremental_strategy: delete+insert
      +unique_key: data_date
    star:
      +materialized: table
    reports:
      +materialized: view
