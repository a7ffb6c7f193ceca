"""axe-core, given to the page through the debugger, which no content security policy governs."""

from axe_playwright_python.base import AXE_SCRIPT

# Lesser rules are not run at all, and no stylesheet is fetched again: both only cost time.
_FIND_GRAVE_FAULTS = """async () => {
  const grave = ({ impact }) => ["serious", "critical"].includes(impact);
  const runOnly = axe._audit.rules
    .filter((rule) => grave(rule) && rule.enabled && !rule.tags.includes("experimental"))
    .map((rule) => rule.id);
  const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html.slice(0, 200)}\\n${node.failureSummary}`));
}"""


def accessibility_faults(page):
    """Each serious or critical finding, with its rule, its element and the cure."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_FIND_GRAVE_FAULTS)
