import { fstatSync, readFileSync } from 'node:fs';
import { type Gateway, createGateway } from '../link/gateway';
import { GATEWAY_FIELDS } from '../link/gateway/fields';
import type { BrokerAccess } from '../link/mqtt/connection';
import { type EmbeddedBroker, startEmbeddedBroker } from '../link/mqtt/embedded-broker';
import { BROKER_URL_FIELD, PREFIX_FIELD } from '../link/mqtt/fields';
import { toChannelName } from '../link/topics';
import { type Field, type Settings, field, flagField } from '../settings/fields';
import { messageOf, toText } from '../settings/values';
import { type Command, PROGRAM, UsageError, checkUsage, complain } from './command';

const PASSWORD_VARIABLE = 'RADIO_MQTT_PASSWORD';
const MQTT_PORT = 1883;

/** Every signal that ends or suspends a process and can be caught. A suspended gateway could not unkey. */
const STOP_SIGNALS: readonly NodeJS.Signals[] = process.platform === 'win32'
  ? ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'];

const text = (label: string, hint?: string, placeholder?: string): Field<string | undefined> =>
  field<string | undefined>({ label, hint, placeholder, default: undefined, parse: toText });

const file = (label: string, hint?: string): Field<Buffer | undefined> =>
  field<Buffer | undefined>({ label, hint, unit: 'file', default: undefined, parse: (path) => readFileSync(toText(path)) });

const FIELDS = {
  broker: BROKER_URL_FIELD,
  channel: field<string | undefined>({ label: "The radio's name in topics and flows", default: undefined, parse: toChannelName }),
  input: text('The PORT that received audio comes from'),
  output: text('The PORT that audio to transmit goes to', 'Without one, nothing can transmit.'),
  ptt: text('The keyer', 'rigctld://HOST:PORT, or none for USRP, which keys itself, and for a radio on VOX.', 'none'),
  carrier: text('Carrier detect', "rigctld://HOST:PORT, audio, or port, which is USRP's own and otherwise nothing.", 'port'),
  ...GATEWAY_FIELDS,
  serve: flagField({ label: "Run a broker, at --broker's address", default: false, hint: 'Beyond loopback it needs a password.' }),
  prefix: PREFIX_FIELD,
  username: text('User name at the broker'),
  passwordFile: file('A file that holds the password', `Or set ${PASSWORD_VARIABLE}.`),
  ca: file("The broker's certificate authority", 'In PEM form, if it is a private one.'),
  cert: file('A client certificate'),
  key: file("The client certificate's key"),
};

const NOTES = `A PORT is one of:
  -                  standard input or output
  exec:COMMAND       a program, which is started again if it dies or stalls
  udp://HOST:PORT    bare PCM
  rtp://HOST:PORT    RTP with G.711
  usrp://HOST:PORT   AllStarLink and DVSwitch
An input listens at its address and an output sends to it. With no HOST, it is 127.0.0.1.

Examples:
  ${PROGRAM} gateway --serve --channel fire --rate 24000 --input 'exec:rtl_fm -f 154.3M -s 24000'
  ${PROGRAM} gateway --channel node --input usrp://:34001 --output usrp://:32001`;

function accessFrom({ broker, prefix, username, passwordFile, ca, cert, key }: Settings<typeof FIELDS>): BrokerAccess {
  const url = new URL(broker);
  const password = passwordFile?.toString().replace(/\r?\n$/, '') ?? process.env[PASSWORD_VARIABLE];
  // The programs that the gateway runs have no need of it.
  Reflect.deleteProperty(process.env, PASSWORD_VARIABLE);
  if (url.password) {
    process.title = `${PROGRAM} gateway`;
    complain(`other users can see a password on the command line; use --password-file or ${PASSWORD_VARIABLE}`);
  }
  if (Boolean(cert) !== Boolean(key)) throw new UsageError('--cert and --key go together');
  if ((ca || cert) && !/^(mqtts|wss):/.test(broker)) {
    throw new UsageError('certificates need a broker URL that begins with mqtts:// or wss://');
  }
  return {
    url: broker, prefix, tls: { ca, cert, key },
    username: username ?? decodeURIComponent(url.username), password: password || decodeURIComponent(url.password),
  };
}

async function serve({ url, username, password }: BrokerAccess): Promise<EmbeddedBroker> {
  const { protocol, hostname, port } = new URL(url);
  const host = hostname.replace(/^\[|\]$/g, '');
  if (protocol !== 'mqtt:') throw new UsageError('--serve speaks only mqtt://');
  if (!password && !/^(localhost|::1|127(\.\d+){3})$/.test(host)) {
    throw new UsageError(`anyone who could reach a broker on ${host} could transmit; give it a --username and a password`);
  }
  try {
    return await startEmbeddedBroker({ host, port: Number(port) || MQTT_PORT, username, password });
  } catch (cause) {
    throw new Error(`cannot run a broker: ${messageOf(cause)}`, { cause });
  }
}

function checkStandardOutput(): void {
  if (process.stdout.isTTY) throw new UsageError('standard output is a terminal; pipe it to a player');
  const [audio, log] = [fstatSync(1), fstatSync(2)];
  // The programs that the gateway runs share its log and make writes to it block, so a stuck player would freeze it while keyed.
  if (audio.ino && audio.ino === log.ino && audio.dev === log.dev && !audio.isCharacterDevice()) {
    throw new UsageError('standard error goes to the same place as the audio, so the log would be transmitted; leave out 2>&1');
  }
}

/** Nothing may end the process without unkeying first. The handlers stay, so that a second Ctrl-C cannot either. */
function guard(gateway: Gateway, finish: (code: number) => void): void {
  const stop = (code: number, why?: string): void => {
    gateway.stop(why).catch(() => undefined);
    finish(code);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop(0));
  process.on('uncaughtException', (error) => {
    stop(1, `the gateway failed: ${messageOf(error)}`);
    complain(error instanceof Error ? String(error.stack) : messageOf(error));
  });
  // The program's usual answer to a closed pipe is to exit at once.
  process.stdout.removeAllListeners('error');
  process.stdout.on('error', () => stop(1, 'standard output was closed'));
  process.stderr.on('error', () => undefined);
}

export const GATEWAY: Command<typeof FIELDS> = {
  summary: 'Bridge a radio to MQTT, both ways.',
  usage: 'gateway --broker URL --channel NAME --input PORT [--rate HZ] [--output PORT --ptt KEYER] [options]',
  notes: NOTES,
  fields: FIELDS,
  async run(settings, operands) {
    const { channel, output } = settings;
    if (operands.length) {
      throw new UsageError("the gateway takes only options; put quotes round a command: --input 'exec:rtl_fm -f 154.3M'");
    }
    if (!channel) throw new UsageError('name the radio with --channel');
    if (output === '-') checkStandardOutput();
    const access = accessFrom(settings);
    let finish!: (code: number) => void;
    const finished = new Promise<number>((resolve) => (finish = resolve));
    // When its input ends, a gateway that neither transmits nor serves has nothing left to do.
    const exhausted = (fault?: string): void => void (output || settings.serve || finish(fault ? 1 : 0));
    const gateway = checkUsage(() => createGateway({ ...settings, channel, broker: access, log: complain, exhausted }));
    const broker = settings.serve ? await serve(access) : undefined;
    guard(gateway, finish);
    try {
      await gateway.start();
      return await finished;
    } finally {
      await gateway.stop().finally(() => broker?.close());
      // Whatever threw may have left a timer or socket that would keep the process alive, with its signals caught.
      setTimeout(() => process.exit(), 500).unref();
    }
  },
};
