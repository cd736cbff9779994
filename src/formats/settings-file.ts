import { InputError, printable, quote } from '../base/errors.ts';
import { flattenSettings, type GivenSettings, type SettingsTree } from '../base/settings.ts';
import { readText } from './files.ts';

/** The version of the settings format. A file without one is taken to be of this version. */
export const SETTINGS_SCHEMA = 1;
const MAX_BYTES = 128 * 2 ** 20;
const MAX_YAML_CHARACTERS = 2 ** 20;

async function parse(text: string, path: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // JSON is tried first only because it is quick. Its errors are reported by the YAML parser, with their line.
  }
  if (text.length > MAX_YAML_CHARACTERS) {
    throw new InputError(
      `the settings file ${quote(path)} is not JSON, and YAML is limited to 1 MB. Use a smaller file.`,
    );
  }
  const yaml = await import('yaml');
  try {
    return yaml.parse(text.replaceAll('\u00a0', ' '), { logLevel: 'error' });
  } catch (error) {
    const reason = printable((error as Error).message.split('\n')[0].replace(/:$/, ''));
    throw new InputError(`the settings file ${quote(path)} is not YAML or JSON: ${reason}. Correct it there.`);
  }
}

/** Reads settings from YAML or JSON, nested or with dotted keys. A run's result stands for its `config`. */
export async function readSettingsFile(path: string): Promise<GivenSettings> {
  const document = (await parse(readText(path, 'the settings file', MAX_BYTES), path)) ?? {};
  if (typeof document !== 'object' || Array.isArray(document)) {
    throw new InputError(`the settings file ${quote(path)} has no keys. Write lines such as "size: 8x8".`);
  }
  const { schema, ...tree } = ((document as SettingsTree).config ?? document) as SettingsTree;
  if (schema !== undefined && Number(schema) !== SETTINGS_SCHEMA) {
    const versions = `has schema ${quote(schema)}, and this manymips reads ${SETTINGS_SCHEMA}`;
    throw new InputError(`the settings file ${quote(path)} ${versions}. Upgrade manymips.`);
  }
  return flattenSettings(tree);
}
