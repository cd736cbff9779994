import type { GivenSettings } from '../base/settings.ts';
import { settingsFromOptions } from '../cli/machine-options.ts';
import { withFilesRead } from '../formats/named-files.ts';
import { withoutSchema } from '../formats/settings-file.ts';
import { layerSettings } from '../machine/presets.ts';
import { compilePlugin } from '../toolchain/plugins/compile.ts';
import { installPlugin } from '../toolchain/plugins/known-designs.ts';
import { LIST, listOf, OBJECT, type OptionTypes, requireType, TEXT } from './arguments.ts';

/** As in a settings file: nested or by dotted key, with `router: 'dsb'` for `'router.name': 'dsb'`. */
export type Settings = Readonly<Record<string, unknown>>;

/** What lies beneath the settings. A file beats the preset. */
export interface SettingsBase {
  readonly preset?: string;
  /** The paths of settings files. */
  readonly config?: readonly string[];
}

export const BASE_TYPES: OptionTypes = { preset: TEXT, config: LIST };

export function baseSettings({ preset, config }: SettingsBase): Promise<GivenSettings> {
  return settingsFromOptions({ preset, config: listOf(config) });
}

export function ownSettings(settings: Settings): GivenSettings {
  requireType('the settings', settings, OBJECT);
  return layerSettings([withoutSchema(settings, 'the object of settings')]);
}

export async function allSettings(settings: Settings, base: SettingsBase): Promise<GivenSettings> {
  return withFilesRead(layerSettings([await baseSettings(base), ownSettings(settings)]));
}

/** Adds the designs of a plug-in file, as `--plugin` does, for the rest of this process and for its sweeps. */
export function loadPlugin(path: string): void {
  requireType("the plug-in's path", path, TEXT);
  installPlugin(compilePlugin(path));
}
