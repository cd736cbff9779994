import { InputError } from '../base/errors.ts';

/** A mistake in a description or a test bench. The message names the signal. */
export class RtlError extends InputError {
  override readonly name: string = 'RtlError';
}
