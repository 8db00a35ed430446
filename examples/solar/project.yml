name: solar
time-zone: UTC

vars:
  scale: 1 # tens of facilities
  days: 45 # from 1 January 2025

models:
  solar:
    raw:
      +materialized: table
    staging:
      +materialized: view
    star:
      +materialized: table
