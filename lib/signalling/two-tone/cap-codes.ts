// Cap codes to and from tones. Runs in the editor too.
import { quote } from '../../settings/values';
import { EXTENDED_PLANS, GE_DIAGONAL_HZ, GE_GROUPS, GE_PLAN, GENERAL_PLAN, QUICK_CALL_GROUPS } from './table';

/** Two tones in turn, or one long one, in Hz. */
export type Page = { readonly a: number; readonly b: number } | { readonly hz: number };

export type PlanName = 'general' | 'ge' | keyof typeof EXTENDED_PLANS;

/** "216", "A12", "B512", "QC2 216" or "GE 123". */
const CAP_CODE = /^(?:(?:QC2|QCII|QC)[\s:-]*(?<quickCall>[B-Z]?)|(?<named>GE|[B-Z]))?[\s:-]*(?<digits>[\dA]\d\d)$/;

function isExtended(plan: string): plan is keyof typeof EXTENDED_PLANS {
  return Object.hasOwn(EXTENDED_PLANS, plan);
}

function layoutOf(plan: PlanName): { digits: string; groups: string } {
  if (isExtended(plan)) return { digits: '123456789', groups: EXTENDED_PLANS[plan] };
  return plan === 'ge' ? GE_PLAN : GENERAL_PLAN;
}

function pageIn(plan: PlanName, code: string): Page | undefined {
  const { digits, groups } = layoutOf(plan);
  const names = groups.split(' ')[digits.indexOf(code[0])] as string | undefined;
  if (!names) return undefined;
  const [a, b] = [0, 1].map((tone) => (plan === 'ge' ? GE_GROUPS : QUICK_CALL_GROUPS)[names[tone]][Number(code[tone + 1])]);
  if (a !== b) return { a, b };
  return plan === 'ge' ? { a: GE_DIAGONAL_HZ, b } : { hz: a };
}

export function isCapCode(text: string): boolean {
  return CAP_CODE.test(text.toUpperCase());
}

/** The tones of a cap code. `plan` is for a code that does not name its own. */
export function capCodeToPage(text: string, plan: PlanName = 'general'): Page {
  const parts = CAP_CODE.exec(text.trim().toUpperCase())?.groups as Partial<Record<string, string>> | undefined;
  if (!parts?.digits) throw new Error(`${quote(text)} is not a cap code, such as 216, B512 or GE 123`);
  const prefix = parts.named ?? parts.quickCall;
  if (prefix === 'GE') plan = 'ge';
  else if (prefix === '') plan = 'general';
  else if (prefix !== undefined) {
    if (!isExtended(prefix)) throw new Error(`Quick Call II has no plan ${prefix}`);
    plan = prefix;
  }
  const page = pageIn(plan, parts.digits);
  if (!page) throw new Error(`no cap code in the ${plan === 'ge' ? 'GE' : plan} plan begins with ${parts.digits[0]}`);
  return page;
}

function errorPercent(heard: Page, listed: Page): number {
  if ('hz' in heard) return 'hz' in listed ? 100 * Math.abs(heard.hz / listed.hz - 1) : Infinity;
  return 'hz' in listed ? Infinity : 100 * Math.max(Math.abs(heard.a / listed.a - 1), Math.abs(heard.b / listed.b - 1));
}

/** The nearest code of a plan, with the plan's prefix. The default tolerance is under half the step between any two tones. */
export function pageToCapCode(page: Page, plan: PlanName = 'general', tolerancePercent = 0.5): string | undefined {
  let nearest: string | undefined;
  for (const first of layoutOf(plan).digits) {
    for (let rest = 0; rest < 100; rest++) {
      const code = first + String(rest).padStart(2, '0');
      const error = errorPercent(page, pageIn(plan, code) as Page);
      if (error <= tolerancePercent) [nearest, tolerancePercent] = [code, error];
    }
  }
  return nearest && (plan === 'general' ? '' : plan.toUpperCase()) + nearest;
}
