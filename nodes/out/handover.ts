import type { NodeAPI } from 'node-red';
import type { Letter } from '../../lib/link/mqtt/outbox';
import type { Message } from '../shared/message';

/** A deploy is over well within this. After it, the node is taken to have been deleted. */
const KEEP_MS = 60_000;

/** What a radio-out that is being redeployed leaves for the one that replaces it. */
interface Handover {
  /** Results that came when the nodes that should get them had stopped. */
  readonly results: readonly Message[];
  /** Events that the broker has not had. */
  readonly letters: readonly Letter[];
  readonly begun: Set<string>;
}

type Shelf = Map<string, Handover & { readonly at: number }>;

/** Node ids are unique only within one runtime. */
const shelves = new WeakMap<NodeAPI, Shelf>();

function shelfOf(RED: NodeAPI): Shelf {
  const shelf: Shelf = shelves.get(RED) ?? new Map();
  shelves.set(RED, shelf);
  for (const [id, { at }] of shelf) if (performance.now() - at > KEEP_MS) shelf.delete(id);
  return shelf;
}

export function leave(RED: NodeAPI, id: string, handover: Handover): void {
  shelfOf(RED).set(id, { ...handover, at: performance.now() });
}

export function collect(RED: NodeAPI, id: string): Handover {
  const shelf = shelfOf(RED);
  const handover = shelf.get(id);
  shelf.delete(id);
  return handover ?? { results: [], letters: [], begun: new Set() };
}
