/** The Output tab keeps this many of the newest lines. All are printed when the dashboard closes. */
export const MOST_OUTPUT_LINES = 10_000;

/** At this many cycles in a second or fewer, single flits are drawn. */
export const FLIT_SPEED = 100;
