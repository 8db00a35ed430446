let readings = 0;

/** Called by whatever asks the clock, the time zone or the dice. */
export function noteNondeterminism(): void {
  readings += 1;
}

/** A render that leaves this count as it was gives the same again, if its globals do. */
export function nondeterministicReads(): number {
  return readings;
}
