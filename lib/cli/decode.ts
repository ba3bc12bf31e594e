import { statSync } from 'node:fs';
import { NotAudioError, readAudio } from '../audio/files';
import { atCoreRate } from '../audio/files/core-rate';
import { PCM_FORMAT_LABELS } from '../audio/pcm';
import { SAMPLE_RATES } from '../audio/sample-rate';
import { CORE_RATE } from '../dsp/blocks';
import { type Settings, choiceField, field, flagField, numberField } from '../settings/fields';
import { messageOf, toText } from '../settings/values';
import { describeEvent } from '../signalling/events';
import { type Command, UsageError, checkUsage, complain, printable } from './command';
import { DECODER_FLAGS, createReceiver } from './decoder-flags';
import { ProgressBar, clockTime } from './progress';
import { type TrackEvent, TrackReceiver } from './tracks';

const STDIN = '-';

const OWN_FIELDS = {
  json: flagField({ label: 'Print each event as a line of JSON', default: false }),
  rate: numberField({ label: 'Sample rate of bare PCM', ...SAMPLE_RATES, default: undefined, hint: 'Input with no header is read as mono PCM.' }),
  format: choiceField({ label: 'Sample format of bare PCM', choices: PCM_FORMAT_LABELS, default: 's16le' }),
  directory: field({ label: 'Address book', default: '', parse: toText, hint: 'A CSV file or tones.cfg. Events gain their names.' }),
};
const FIELDS = { ...OWN_FIELDS, ...DECODER_FLAGS };

/** `file` is given only where there are several. */
type Report = TrackEvent & { readonly file?: string; readonly name?: string; readonly names?: string[]; readonly nearest?: string };

function readableLine(event: Report): string {
  const details = [
    event.names?.join(', ') ?? event.name,
    event.nearest && `unlisted (nearest: ${event.nearest})`,
    event.type === 'selcall' && event.toneSet,
    'reason' in event && event.reason,
    'levelDb' in event && event.levelDb !== undefined && `${Math.round(event.levelDb)} dB`,
    'snrDb' in event && event.snrDb !== undefined && `SNR ${Math.round(event.snrDb)} dB`,
    event.track && `track ${event.track}`,
  ].filter(Boolean);
  const columns = [clockTime(event.at, 2), event.type.padEnd(9), describeEvent(event).padEnd(16), details.join(', ')];
  return printable(`${event.file === undefined ? '' : `${event.file}: `}${columns.join('  ').trimEnd()}`);
}

/** Unknown for a pipe, and for a file that is about to be found missing. */
function sizeOf(path: string): number | undefined {
  try {
    return statSync(path).size || undefined;
  } catch {
    return undefined;
  }
}

/** False if the file could not be read to its end. What was heard before that is still reported. */
async function decodeFile(path: string, settings: Settings<typeof FIELDS>, report: (event: TrackEvent) => void): Promise<boolean> {
  const { rate, format } = settings;
  const [name, source, size] = path === STDIN ? ['standard input', process.stdin] : [path, path, sizeOf(path)];
  const receiver = new TrackReceiver(() => createReceiver(settings));
  const bar = new ProgressBar(process.stderr);
  const say = (text: string): void => (bar.clear(), complain(`${name}: ${text}`));
  const print = (events: readonly TrackEvent[]): void => events.forEach((event) => (bar.clear(), report(event)));
  let [bytes, samples] = [0, 0];
  const pieces = readAudio(source, {
    onWarning: (text) => say(`warning: ${text}`),
    onProgress: (count) => (bytes = count),
    pcm: rate === undefined ? undefined : { format, sampleRate: rate },
  });
  try {
    for await (const tracks of atCoreRate(pieces)) {
      print(receiver.push(tracks));
      samples += tracks[0].length;
      // ffmpeg reads some files by itself, and how far it has got is not known.
      if (size) bar.show(bytes ? bytes / size : undefined, samples / CORE_RATE);
    }
    return true;
  } catch (error) {
    say(`${messageOf(error)}${error instanceof NotAudioError ? '; for bare PCM, give --rate' : ''}`);
    return false;
  } finally {
    print(receiver.end());
    bar.clear();
  }
}

export const DECODE: Command<typeof FIELDS> = {
  summary: 'Print the calls, pages, tones and keys in recordings or a live stream.',
  usage: 'decode FILE... [options]',
  notes: 'FILE is WAV, MP3, FLAC, Ogg Vorbis or Opus, or with ffmpeg installed M4A and others. - reads standard input as it arrives.',
  fields: FIELDS,
  async run(settings, paths) {
    if (!paths.length) throw new UsageError('name a file to decode, or - for standard input');
    if (paths.includes(STDIN) && process.stdin.isTTY) throw new UsageError('standard input is a terminal; pipe audio into it');
    checkUsage(() => createReceiver(settings));
    const toLine = settings.json ? JSON.stringify : readableLine;
    const book = settings.directory ? (await import('./directory.js')).loadDirectory(settings.directory) : undefined;
    let failed = false;
    for (const path of paths) {
      const origin = paths.length > 1 ? { file: path } : {};
      const report = (event: TrackEvent): void => {
        const own = { ...event, ...origin };
        process.stdout.write(`${toLine({ ...own, ...book?.named(own, path) })}\n`);
      };
      if (!(await decodeFile(path, settings, report))) failed = true;
    }
    return failed ? 1 : 0;
  },
};
