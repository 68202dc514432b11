export default {
  extends: "stylelint-config-standard",
  // Rules are grouped by component, whose selectors do not compete with those of another.
  rules: { "no-descending-specificity": null },
};
