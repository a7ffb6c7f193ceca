// Conveniences only: every page works without them, and the server decides everything.
import "./clock.js";
import "./forms.js";
import "./keys.js";
import "./live.js";
import "./scrollers.js";
import "./selection.js";
import "./tables.js";
