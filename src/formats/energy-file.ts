import { InputError, quote, unknownName } from '../base/errors.ts';
import { type GivenSettings, SettingsReader } from '../base/settings.ts';
import { energySettings, energyTables, readTechnology } from '../noc/energy-tables.ts';
import { MAX_DOCUMENT_BYTES } from './document.ts';
import { textFile } from './lines.ts';
import { readKeys } from './settings-file.ts';

/** The `energy` settings that a technology table stands for. It starts from nothing unless it names a `table`. */
export async function readEnergyFile(path: string): Promise<GivenSettings> {
  const keys = ['table', ...Object.keys(energySettings(energyTables.get('own')))];
  const file = textFile(path, 'the energy table', MAX_DOCUMENT_BYTES);
  const entries = Object.entries(await readKeys(file, 'volts: 1.2')).map(([typed, value]) => {
    const key = keys.find((known) => known.toLowerCase() === typed.toLowerCase().replace(/^energy\./, ''));
    if (key !== undefined) return [`energy.${key}`, value];
    throw new InputError(`the energy table ${quote(path)} has an ${unknownName('key', typed, keys).message}`);
  });
  const given: GivenSettings = Object.fromEntries(entries);
  const process = given['energy.process'];
  const settings = { 'energy.table': 'own', ...given };
  try {
    readTechnology(new SettingsReader(settings));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in the energy table ${quote(path)}, ${error.message}`) : error;
  }
  return process === undefined || 'energy.table' in given
    ? settings
    : { 'energy.leakageProcess': process, ...settings };
}
