import type { PredictorDesign } from './predictor.ts';
import { adaptive } from './predictors/adaptive.ts';
import { finiteContext } from './predictors/finite-context.ts';
import { custom, none, oracle } from './predictors/fixed.ts';
import { latestPort } from './predictors/latest-port.ts';
import { leastRecent, leastRecentOrLatest } from './predictors/least-recent.ts';
import { patternMatching } from './predictors/pattern-matching.ts';
import { random } from './predictors/random.ts';
import { staticStraight } from './predictors/static-straight.ts';

/** A predictor's place here is its number in a router's register. manymips/router.h has the same numbers for C. */
export const BUILT_IN_PREDICTORS: readonly PredictorDesign[] = [
  none,
  staticStraight,
  latestPort,
  finiteContext,
  patternMatching,
  random,
  custom,
  leastRecent,
  leastRecentOrLatest,
  oracle,
  adaptive,
];

/** The number of the first predictor that a plug-in adds. */
export const FIRST_ADDED = 128;
