import { type Fields, type Settings, readSettings } from '../../lib/settings/fields';
import { isRecord, quote } from '../../lib/settings/values';
import type { NodeForm } from './form';
import type { Message } from './message';

export type Changes<F extends Fields> = Partial<Settings<F>>;

function liveKeys(form: NodeForm): string[] {
  return Object.keys(form.fields).filter((key) => form.fields[key].live);
}

/** Takes this node's part of `msg.settings` off the message, and leaves the rest for the nodes after it. */
export function takeChanges<F extends Fields>(form: NodeForm<F>, msg: Message): Changes<F> | undefined {
  const given = msg.settings;
  // A msg.settings of any other shape belongs to some other part of the flow.
  if (!isRecord(given)) return undefined;
  const keys = liveKeys(form).filter((key) => Object.hasOwn(given, key));
  if (!keys.length) return undefined;
  const changes = readSettings(Object.fromEntries(keys.map((key) => [key, form.fields[key]])), given) as Changes<F>;
  const rest = Object.entries(given).filter(([key]) => !keys.includes(key));
  if (rest.length) msg.settings = Object.fromEntries(rest);
  else delete msg.settings;
  return changes;
}

export function withChanges<F extends Fields>(form: NodeForm<F>, settings: Settings<F>, ...changes: (Changes<F> | undefined)[]): Settings<F> {
  if (!changes.some(Boolean)) return settings;
  const changed = Object.assign({}, settings, ...changes) as Settings<F>;
  form.check?.(changed);
  return changed;
}

/** For a message that carries nothing but settings, where one that is left over can only be a mistake. */
export function refuseLeftovers(form: NodeForm, { settings }: Message): void {
  const [key] = isRecord(settings) ? Object.keys(settings) : [];
  if (key !== undefined) throw new Error(`a message cannot set ${quote(key)} on this node; it can set: ${liveKeys(form).join(', ') || 'nothing'}`);
}
