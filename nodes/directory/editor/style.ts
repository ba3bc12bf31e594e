export const STYLE = `<style>
#node-input-entries-editor { min-width: 600px; }
.radio-book { max-height: 340px; overflow: auto; border: 1px solid var(--red-ui-form-input-border-color); border-radius: 4px; }
.radio-book table { width: 100%; border-collapse: collapse; }
.radio-book :is(th, td) { padding: 0 2px; font-size: 12px; font-weight: normal; white-space: nowrap; }
.radio-book th { width: 22px; color: var(--red-ui-secondary-text-color); }
.radio-book thead th { position: sticky; top: 0; padding: 3px 6px; text-align: left; background: var(--red-ui-tertiary-background); }
.radio-book th.radio-name { width: auto; min-width: 120px; }
.radio-book th:is(.radio-type, .radio-code, .radio-other) { width: 88px; min-width: 88px; }
.radio-book th:is(.radio-a, .radio-b) { width: 54px; min-width: 54px; }
.radio-book tbody tr:first-child > * { padding-top: 4px; }
.radio-book tbody tr:last-child > * { padding-bottom: 3px; }
.radio-book tbody + tbody { border-top: 1px solid var(--red-ui-secondary-border-color); }
#node-input-entries-editor :is(input, select) { width: 100%; height: 26px; margin: 0; padding: 2px 5px; font-size: 13px; }
.radio-verdict { width: 0; min-width: 98%; padding-left: 5px; font-size: 11px; line-height: 15px; white-space: normal; }
.radio-verdict.good { color: var(--red-ui-secondary-text-color); }
.radio-verdict.doubtful { color: var(--red-ui-text-color-warning); }
.radio-verdict.bad { color: var(--red-ui-text-color-error); }
.radio-book-tools { display: flex; align-items: center; gap: 4px; margin-top: 4px; }
#node-input-entries-editor .radio-book-tools input { width: 110px; height: 22px; margin-left: auto; font-size: 12px; }
</style>`;
