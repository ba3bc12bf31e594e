// Why a value will not do, in the runtime's own words. No problem is "".
import { type Field, readField, readSettings, variableIn } from '../../../lib/settings/fields';
import { messageOf } from '../../../lib/settings/values';
import type { NodeForm } from '../form';

export function problemOf(attempt: () => unknown): string {
  try {
    attempt();
    return '';
  } catch (error) {
    return messageOf(error);
  }
}

/** Only the runtime can tell what an environment variable holds. */
export function fieldProblem(spec: Field<unknown>, value: unknown): string {
  return variableIn(value) ? '' : problemOf(() => readField(spec, value));
}

/** Contradictions between fields, looked for only when each is valid alone. */
export function formProblem(form: NodeForm, values: Record<string, unknown>): string {
  return problemOf(() => readSettings(form.fields, values)) ? '' : problemOf(() => form.check?.(readSettings(form.fields, values)));
}
