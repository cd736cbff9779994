import { Catalog } from '../../base/design.ts';
import { dsbRouter } from './dsb-router.ts';
import { mCore } from './m-core.ts';
import type { Study } from './study.ts';

export const studies: Catalog<Study> = new Catalog<Study>('study', [mCore, dsbRouter]);
