// What the editor and the runtime both know of a node. Forms run in the browser too.
import { PCM_FORMAT_LABELS } from '../../lib/audio/pcm-formats';
import { SAMPLE_RATES } from '../../lib/audio/sample-rate';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { type Fields, type Settings, choiceField, numberField } from '../../lib/settings/fields';

/** Decides a node's colour and its place in the palette. */
export type Role = 'link' | 'decode' | 'encode' | 'audio' | 'logic' | 'config';

export interface NodeForm<F extends Fields = Fields> {
  readonly type: string;
  /** In the palette, and on a node with no name. */
  readonly label: string;
  readonly role: Role;
  readonly fields: F;
  /** One label for each output. */
  readonly outputs: readonly string[];
  /** For a node with no input. */
  readonly source?: boolean;
  readonly credentials?: Readonly<Record<string, { readonly label: string; readonly type: 'text' | 'password' }>>;
  /** The main setting in a word or two, added to the label of a node with no name. */
  summary?(settings: NoInfer<Settings<F>>): string | undefined;
  /** Throws if settings that are each valid contradict one another. */
  check?(settings: NoInfer<Settings<F>>): void;
}

export function defineForm<F extends Fields>(form: NodeForm<F>): NodeForm<F> {
  return form;
}

export function inputId(form: NodeForm, key: string): string {
  return `${form.role === 'config' ? 'node-config-input' : 'node-input'}-${key}`;
}

/** For every node that takes audio. */
export const AUDIO_INPUT_FIELDS = {
  pcmFormat: choiceField({
    label: 'Bare PCM', choices: { none: 'not expected', ...PCM_FORMAT_LABELS }, default: 'none', advanced: true,
    hint: 'How to read a Buffer that is neither a frame nor an audio file.',
  }),
  pcmRate: numberField({
    label: 'PCM rate', ...SAMPLE_RATES, default: CORE_RATE, advanced: true, showWhen: ['pcmFormat', Object.keys(PCM_FORMAT_LABELS)],
  }),
  stallSeconds: numberField({
    label: 'No data after', unit: 's', min: 0.5, max: 600, default: 1.5, advanced: true,
    hint: 'A stream that stops for this long is treated as ended.',
  }),
};

export type AudioInputFields = typeof AUDIO_INPUT_FIELDS;

export type Pace = 'fast' | 'real-time';

/** For every node that makes a stream of frames. */
export const PACE_FIELDS = {
  pace: choiceField<Pace>({
    label: 'Pace', choices: { fast: 'as fast as the flow takes it', 'real-time': 'in real time' }, default: 'fast', advanced: true,
  }),
};
