import type { Letter } from '../../lib/link/mqtt/outbox';
import type { Message } from '../shared/message';

/** A deploy is over well within this. After it, the node is taken to have been deleted. */
const KEEP_MS = 60_000;

/** What a radio-out that is being redeployed leaves for the one that replaces it. */
export interface Handover {
  /** Results that came when the nodes that should get them had stopped. */
  readonly results: readonly Message[];
  /** Events that the broker has not had. */
  readonly letters: readonly Letter[];
  readonly begun: Set<string>;
}

const left = new Map<string, Handover & { readonly at: number }>();

function expire(): void {
  for (const [id, { at }] of left) if (performance.now() - at > KEEP_MS) left.delete(id);
}

export function leave(id: string, handover: Handover): void {
  expire();
  left.set(id, { ...handover, at: performance.now() });
}

export function collect(id: string): Handover {
  expire();
  const handover = left.get(id);
  left.delete(id);
  return handover ?? { results: [], letters: [], begun: new Set() };
}
