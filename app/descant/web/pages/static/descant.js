// These scripts are only conveniences: every page works without them.

import { all } from "./dom.js";
import { enhanceEditForm } from "./edit_forms.js";
import { enhanceEditor } from "./editor.js";
import { showInline } from "./inline.js";
import { enhanceMenu } from "./menus.js";
import { enhanceMoving } from "./moving.js";
import { offerAnotherRow } from "./rows.js";
import { suggest } from "./suggestions.js";
import { enhanceTree } from "./tree.js";
import { acceptDrops, submitInPlace } from "./uploads.js";

all(".tree").forEach(enhanceTree);
all(".tree[data-edits]").forEach(enhanceMoving);
all(".menu").forEach(enhanceMenu);
all("[data-another]").forEach(offerAnotherRow);
all("[data-suggest]").forEach(suggest);
all("[data-drop]").forEach(acceptDrops);
all("[data-editor]").forEach(enhanceEditor);
all("[data-previews]").forEach(enhanceEditForm);
all("[data-inline]").forEach(showInline);
for (const form of all("[data-in-place]")) form.onsubmit = submitInPlace;
for (const box of all("[data-submits]")) box.onchange = () => box.form.requestSubmit();
for (const select of all("[data-ticks]")) select.onchange = () => (select.closest("tr").querySelector("[type=checkbox]").checked = true);
for (const figure of all("figure.scrolls")) figure.scrollLeft = (figure.scrollWidth - figure.clientWidth) / 2;
