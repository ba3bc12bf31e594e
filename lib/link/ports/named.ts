// Ports and keyers as they are written on the command line.
import { quote } from '../../settings/values';
import { datagramInput } from './datagram';
import { type Pcm, programInput, programOutput, streamInput, streamOutput } from './pipes';
import type { Address, CarrierSource, InputPort, Keyer, OutputPort } from './port';
import { RigctldCarrier, RigctldKeyer } from './rigctld';
import { rtpOutput, rtpReader } from './rtp';
import { pcmReader, udpOutput } from './udp';
import { usrpOutput, usrpReader } from './usrp';

const LOOPBACK = '127.0.0.1';
const RIGCTLD_PORT = 4532;
const PORT_FORMS = '-, exec:COMMAND, udp://HOST:PORT, rtp://HOST:PORT or usrp://HOST:PORT';

/** The host may be left out, and is then loopback: `udp://:7355` or `udp://7355`. */
function addressIn(name: string, scheme: string, usualPort?: number): Address | undefined {
  if (!name.startsWith(`${scheme}://`)) return undefined;
  const rest = name.slice(scheme.length + 3).replace(/\/$/, '').replace(/^\d+$/, ':$&');
  const [whole, ipv6, host, digits] = /^(?:\[([\da-f:.]+)\]|([\w.-]*))(?::(\d{1,5}))?$/i.exec(rest) ?? [];
  const port = digits ? Number(digits) : usualPort;
  if (whole === undefined || !port || port > 0xffff) {
    throw new Error(`${quote(name)} is not ${scheme}://HOST:PORT, with a port from 1 to 65535`);
  }
  return { host: ipv6 || host || LOOPBACK, port };
}

function commandIn(name: string): string | undefined {
  return name.startsWith('exec:') ? name.slice('exec:'.length).trim() : undefined;
}

export function inputNamed(name: string, pcm: Pcm, stallSeconds: number): InputPort {
  const [command, udp, rtp, usrp] = [commandIn(name), addressIn(name, 'udp'), addressIn(name, 'rtp'), addressIn(name, 'usrp')];
  if (name === '-') return streamInput(process.stdin, pcm);
  if (command) return programInput(command, pcm, stallSeconds);
  if (udp) return datagramInput(udp, (sink) => pcmReader(sink, pcm.format, pcm.sampleRate));
  if (rtp) return datagramInput(rtp, rtpReader);
  if (usrp) return datagramInput(usrp, usrpReader);
  throw new Error(`${quote(name)} is not a port: ${PORT_FORMS}`);
}

export function outputNamed(name: string, pcm: Pcm): OutputPort {
  const [command, udp, rtp, usrp] = [commandIn(name), addressIn(name, 'udp'), addressIn(name, 'rtp'), addressIn(name, 'usrp')];
  if (name === '-') return streamOutput(process.stdout, pcm);
  if (command) return programOutput(command, pcm);
  if (udp) return udpOutput(udp, pcm.format, pcm.sampleRate);
  if (rtp) return rtpOutput(rtp, pcm.format === 'alaw' ? 'alaw' : 'mulaw');
  if (usrp) return usrpOutput(usrp);
  throw new Error(`${quote(name)} is not a port: ${PORT_FORMS}`);
}

export function keyerNamed(name: string): Keyer {
  const rigctld = addressIn(name, 'rigctld', RIGCTLD_PORT);
  if (rigctld) return new RigctldKeyer(rigctld);
  if (name === 'none') return { set: () => Promise.resolve() };
  throw new Error(`${quote(name)} is not a keyer: rigctld://HOST:PORT, or none for USRP and for a radio on VOX`);
}

/** `port` leaves it to the input port, which may not know. */
export function carrierNamed(name: string): CarrierSource | 'audio' | 'port' {
  const rigctld = addressIn(name, 'rigctld', RIGCTLD_PORT);
  if (rigctld) return new RigctldCarrier(rigctld);
  if (name === 'audio' || name === 'port') return name;
  throw new Error(`${quote(name)} is not a carrier detect: port, audio or rigctld://HOST:PORT`);
}
