import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';

/** A subscriber that stops reading holds up every other until it is dropped. */
const DRAIN_TIMEOUT_MS = 3000;

interface EmbeddedBrokerOptions {
  /** A free one by default. */
  readonly port?: number;
  readonly host?: string;
  /** With a password, every client must give it and this name. */
  readonly username?: string;
  readonly password?: string;
}

export interface EmbeddedBroker {
  readonly port: number;
  readonly url: string;
  close(): Promise<void>;
}

function same(given: string | Buffer = '', wanted = ''): boolean {
  const digest = (text: string | Buffer): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(wanted));
}

/** An MQTT 3.1.1 broker in this process. Rejects with the system's error, such as EADDRINUSE, if it cannot listen. */
export async function startEmbeddedBroker(options: EmbeddedBrokerOptions = {}): Promise<EmbeddedBroker> {
  const { port = 0, host = '127.0.0.1', username, password } = options;
  const { Aedes } = await import('aedes');
  const aedes = await Aedes.createBroker({
    drainTimeout: DRAIN_TIMEOUT_MS,
    // No limit: at its limit the queue prints a warning about a leak, for what is only a burst of audio.
    concurrency: 0,
    authenticate: (_client, name, secret, done) => done(null, !password || (same(secret, password) && same(name, username))),
  });
  // Aedes numbers a message before it stores it, and drops as a repeat one that a later number has overtaken meanwhile.
  // In a turn of the event loop of its own, which those at QoS 1 already get, nothing can overtake a retained message.
  const { authorizePublish } = aedes;
  aedes.authorizePublish = (client, packet, done) => {
    if (packet.retain && !packet.qos) setImmediate(authorizePublish, client, packet, done);
    else authorizePublish(client, packet, done);
  };
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    aedes.handle(socket);
  });
  const close = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    await new Promise<void>((resolve) => aedes.close(resolve));
    // Aedes knows only the clients that have logged in.
    for (const socket of sockets) socket.destroy();
    await closed;
  };
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await close();
    throw error;
  }
  const bound = (server.address() as AddressInfo).port;
  return { port: bound, url: `mqtt://${host.includes(':') ? `[${host}]` : host}:${bound}`, close };
}
