import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI, NodeDef, NodeInitializer, NodeMessage } from 'node-red';
import { type Fields, type Settings, readSettings } from '../../lib/settings/fields';
import { messageOf } from '../../lib/settings/values';
import type { NodeForm } from './form';
import type { Message } from './message';
import { StatusLine } from './status';

export interface NodeContext<F extends Fields = Fields> {
  readonly RED: NodeAPI;
  readonly node: Node;
  readonly form: NodeForm<F>;
  readonly settings: Settings<F>;
  readonly status: StatusLine;
  /** Aborted when the node closes, after its own `close` has finished. */
  readonly closed: AbortSignal;
  /** Sends on one output, counted from 0. */
  send(output: number, msg: Message): void;
  /** Whether anything would receive it. */
  isWired(output: number): boolean;
}

/** What is particular to a node. An error thrown or rejected by `input` goes to `done`. */
export interface Behaviour {
  input?(msg: Message): void | Promise<void>;
  close?(): void | Promise<void>;
}

function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(messageOf(thrown));
}

/** A node whose settings are wrong says so at once, and again for each message, so that none vanishes unnoticed. */
function refusing(node: Node, status: StatusLine, error: Error): Behaviour {
  node.error(error.message);
  status.show('red', 'ring', error.message);
  return {
    input() {
      throw error;
    },
  };
}

/** The directory addresses what it sends to one type of encoder, so that its output can be wired to them all. */
function isForOtherEncoder({ role, type }: NodeForm, { encoder, audio }: Message): boolean {
  return role === 'encode' && audio === undefined && typeof encoder === 'string' && /^radio-[a-z-]+-encode$/.test(encoder) && encoder !== type;
}

function start<F extends Fields>(RED: NodeAPI, node: Node, config: NodeDef, form: NodeForm<F>, setUp: (context: NodeContext<F>) => Behaviour): void {
  const status = new StatusLine(node);
  const closing = new AbortController();
  // Each clip that is playing listens for it.
  setMaxListeners(0, closing.signal);
  const send = (output: number, msg: Message): void => {
    node.send(output === 0 ? (msg as NodeMessage) : [...Array<null>(output).fill(null), msg as NodeMessage]);
  };
  const isWired = (output: number): boolean => Boolean((node as { wires?: string[][] }).wires?.[output]?.length);

  let behaviour: Behaviour;
  try {
    const settings = readSettings(form.fields, { ...config });
    form.check?.(settings);
    behaviour = setUp({ RED, node, form, settings, status, closed: closing.signal, send, isWired });
  } catch (error) {
    behaviour = refusing(node, status, toError(error));
  }

  node.on('input', (msg, _send, done) => {
    const fail = (error: unknown): void => done(closing.signal.aborted ? new Error('the node was stopped before it had finished') : toError(error));
    if (isForOtherEncoder(form, msg as Message)) return done();
    try {
      const pending = behaviour.input?.(msg as Message);
      if (pending) return void pending.then(() => done(), fail);
    } catch (error) {
      return fail(error);
    }
    done();
  });

  // Node-RED waits only for a close handler that declares its callback.
  node.on('close', (done: () => void) => {
    void (async () => behaviour.close?.())().catch((error: unknown) => node.error(messageOf(error))).finally(() => {
      closing.abort();
      status.close();
      done();
    });
  });
}

/** Registers a node: reads its settings, routes its errors and closes it. */
export function defineNode<F extends Fields>(form: NodeForm<F>, setUp: (context: NodeContext<F>) => Behaviour): NodeInitializer {
  return (RED) => {
    function RadioNode(this: Node, config: NodeDef): void {
      RED.nodes.createNode(this, config);
      start(RED, this, config, form, setUp);
    }
    RED.nodes.registerType(form.type, RadioNode, form.credentials && { credentials: form.credentials });
  };
}
