// What the decoders' events mean to a repeater.
import type { Heard } from '../calls';
import type { RepeaterCommand } from './controller';
import type { RepeaterSettings } from './fields';
import type { Receiver } from './receiver';

export function commandFor({ type, code }: Heard, { onCode, offCode, identCode }: RepeaterSettings): RepeaterCommand | undefined {
  if (type !== 'dtmf-command' || typeof code !== 'string' || !code) return undefined;
  const codes = [['on', onCode], ['off', offCode], ['ident', identCode]] as const;
  // People write a code as they key it, but the event leaves out its terminator.
  return (codes.find(([, keys]) => keys === code) ?? codes.find(([, keys]) => keys?.replace(/[#*]$/, '') === code))?.[0];
}

export function hearEvent(receiver: Receiver, event: Heard, { access, tone, code }: RepeaterSettings): void {
  const on = event.state === 'on';
  if (event.type === 'vox') receiver.level = on;
  if (event.type !== access || (access !== 'ctcss' && access !== 'dcs')) return;
  const allowed = access === 'ctcss' ? !tone || tone.includes(event.hz as number) : !code || code.code === event.code;
  receiver.squelch(on && allowed);
}
