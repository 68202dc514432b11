export default {
  extends: "stylelint-config-standard",
  // Rules are grouped by component, and tokens by purpose.
  rules: { "no-descending-specificity": null, "custom-property-empty-line-before": null },
};
