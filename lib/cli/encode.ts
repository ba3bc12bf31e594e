import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { wavHeader } from '../audio/files/wav-writer';
import { encodePcm } from '../audio/pcm';
import { SAMPLE_RATES } from '../audio/sample-rate';
import { CORE_RATE, type Signal, msToSamples } from '../dsp/blocks';
import { convertRate } from '../dsp/resampler';
import { field, numberField } from '../settings/fields';
import { quote } from '../settings/values';
import type { Encoding } from '../signalling/scheme';
import { SCHEMES } from '../signalling/schemes';
import { type Command, PROGRAM, UsageError, checkUsage, isHelpFlag } from './command';

const STDOUT = '-';

const OUTPUT_FIELDS = {
  output: field<string | undefined>({ label: 'The WAV file to write', default: undefined, parse: String, hint: '- is standard output.' }),
  rate: numberField({ label: 'Sample rate', ...SAMPLE_RATES, default: CORE_RATE }),
  silenceMs: numberField({
    label: 'Silence before and after', unit: 'ms', min: 0, max: 60_000, default: 300,
    hint: 'Players clip the start of a file, and decoders need silence to end a call.',
  }),
};

function* wavFile(signal: Signal, sampleRate: number, silenceMs: number): Generator<Buffer> {
  const silence = new Float32Array(msToSamples(silenceMs));
  const converter = convertRate(CORE_RATE, sampleRate);
  const convert = (samples: Float32Array): Buffer => encodePcm(converter.process(samples), 's16le');
  yield wavHeader(Math.ceil(((signal.length + 2 * silence.length) * sampleRate) / CORE_RATE), sampleRate);
  yield convert(silence);
  for (let samples; (samples = signal.read(CORE_RATE)).length;) yield convert(samples);
  yield convert(silence);
  yield encodePcm(converter.end(), 's16le');
}

const shellWord = (text: string): string => (/^[\w.,/:-]+$/.test(text) ? text : `'${text}'`);
const exampleOf = (name: string, { example }: Encoding): string => `${PROGRAM} encode ${name} ${shellWord(example)} -o ${name}.wav`;

function schemeCommand(name: string, encoding: Encoding): Command<typeof OUTPUT_FIELDS> {
  return {
    summary: `Write ${name} signalling to a WAV file.`,
    usage: `encode ${name} WHAT -o FILE.wav [options]`,
    notes: `Example:\n  ${exampleOf(name, encoding)}`,
    fields: { ...OUTPUT_FIELDS, ...encoding.fields },
    shortFlags: { o: 'output' },
    async run(settings, operands) {
      const { output, rate, silenceMs } = settings;
      if (operands.length !== 2) throw new UsageError(`say what to send as one argument, such as ${shellWord(encoding.example)}`);
      if (output === undefined) throw new UsageError('name the file to write with -o FILE.wav, or -o - for standard output');
      if (output === STDOUT && process.stdout.isTTY) throw new UsageError('standard output is a terminal; pipe it to a player, or name a file');
      const file = wavFile(checkUsage(() => encoding.create(operands[1], settings)), rate, silenceMs);
      await (output === STDOUT ? pipeline(file, process.stdout, { end: false }) : writeFile(output, file));
      return 0;
    },
  };
}

/** Each scheme has its own flags, so the command depends on which one the arguments start with. */
export function encodeCommand([given = '']: readonly string[]): Command {
  const name = given.toLowerCase();
  if (Object.hasOwn(SCHEMES, name)) return schemeCommand(name, SCHEMES[name].encoding);
  const examples = Object.entries(SCHEMES).map(([scheme, { encoding }]) => `  ${exampleOf(scheme, encoding)}`);
  const refuse = (): never => {
    throw new UsageError(`encode is followed by one of ${Object.keys(SCHEMES).join(', ')}${given ? `, not ${quote(given)}` : ''}`);
  };
  if (given && !isHelpFlag(given)) refuse();
  return {
    summary: 'Write a call, page, tone or keys to a WAV file.',
    usage: 'encode SCHEME WHAT -o FILE.wav [options]',
    notes: `Examples:\n${examples.join('\n')}\n\n${PROGRAM} encode SCHEME --help lists the options of a scheme.`,
    fields: OUTPUT_FIELDS,
    shortFlags: { o: 'output' },
    run: refuse,
  };
}
