import { naming } from '../../settings/values';
import { carrierNamed, inputNamed, keyerNamed, outputNamed } from '../ports/named';
import type { CarrierSource, InputPort, Keyer, OutputPort } from '../ports/port';
import type { GatewaySettings } from './fields';

/** Each part is an object, or its name as on the command line. */
export interface EquipmentChoice {
  readonly input?: InputPort | string;
  readonly output?: OutputPort | string;
  readonly ptt?: Keyer | string;
  readonly carrier?: CarrierSource | string;
}

export interface Equipment {
  readonly input?: InputPort;
  readonly output?: OutputPort;
  readonly ptt: Keyer;
  readonly carrier: CarrierSource | 'audio' | 'port';
}

/** Checks the choice, and opens nothing yet. */
export function equipmentFor({ input, output, ptt = 'none', carrier = 'port' }: EquipmentChoice, settings: GatewaySettings): Equipment {
  const { rate, format, outputRate = rate, outputFormat, stallSeconds, continuous } = settings;
  if (!input && !output) throw new Error('a gateway needs an input, an output or both');
  if (!output && ptt !== 'none') throw new Error('there is a keyer, but no output');
  if (!input && carrier === 'audio') throw new Error('carrier detect from the audio needs an input');
  if (continuous && typeof output === 'string' && /^(usrp|rtp):/.test(output)) {
    throw new Error('continuous silence would hold a USRP or RTP transmitter keyed');
  }
  const part = <Part extends object, Named>(what: string, choice: Part | string, named: (name: string) => Named): Part | Named =>
    (typeof choice === 'string' ? naming(what, () => named(choice)) : choice);
  return {
    input: input ? part('input', input, (name) => inputNamed(name, { format, sampleRate: rate }, stallSeconds)) : undefined,
    output: output ? part('output', output, (name) => outputNamed(name, { format: outputFormat, sampleRate: outputRate })) : undefined,
    ptt: part('ptt', ptt, keyerNamed),
    carrier: part('carrier', carrier, carrierNamed),
  };
}
