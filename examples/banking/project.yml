name: banking
time-zone: UTC

vars:
  root: . # holds data/ and output/; a folder, or s3://bucket/prefix
  scale: 1 # copies of each transaction

models:
  banking:
    +materialized: table
