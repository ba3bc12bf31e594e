import type { NodeInitializer } from 'node-red';
import { defineNode } from '../shared/define-node';
import { form } from './form';
import { Monitor } from './monitor';
import { answer, isPoll } from './poll';
import { MAX_WATCHED, POLL_PATH } from './protocol';

const monitors = new Map<string, Monitor>();

const register = defineNode(form, (context) => {
  const { id } = context.node;
  const monitor = new Monitor(context);
  monitors.set(id, monitor);
  context.closed.addEventListener('abort', () => monitors.delete(id));
  return monitor;
});

const initialize: NodeInitializer = (RED) => {
  RED.httpAdmin.post(`/${POLL_PATH}`, RED.auth.needsPermission('radio-monitor.read'), (request, response) => {
    if (isPoll(request.body)) response.json(answer(monitors, request.body));
    else response.status(400).json({ message: `expected a filter and up to ${MAX_WATCHED} channels to watch` });
  });
  return register(RED);
};

export default initialize;
