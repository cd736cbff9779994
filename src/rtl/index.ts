// The public face of `manymips/rtl`.
export { RtlError } from './errors.ts';
