/** An event as it arrives in a message, where any field may be missing or of the wrong type. */
export type Heard = Readonly<Record<string, unknown>>;

/** False for an event that only follows up an earlier one: a squelch closing, or a call coming back after a fade. */
export function beginsCall({ state, resumed }: Heard): boolean {
  return state !== 'off' && state !== 'lost' && state !== 'end' && resumed !== true;
}
