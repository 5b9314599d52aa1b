// Draws the tree that forms.py makes, and tells of what is done in it. It knows no key of any case.

let visits = 0;
const LOOKING = ["part", "row", "more"]; // these acts change nothing in the case
const BARE = /^\s*[-+−]?[\d.,]+(e[-+]?\d+)?\s*$/i;

const Cell = {
  props: { cell: Object, label: String, inGrid: Boolean },
  inject: ["pane"],
  data: () => ({ typed: null, unit: "", visit: 0 }),
  template: `
    <span class="cell" :class="{ bad: cell.bad }">
      <select v-if="cell.closed" :name="cell.place" :aria-label="label" :class="{ unset: !cell.text }"
              :value="cell.text" @focus="enter" @change="send($event.target.value)">
        <option value="">{{ spelt(cell.default) }}{{ cell.default && !inGrid ? " (default)" : "" }}</option>
        <option v-for="option in options" :key="option" :value="option">{{ spelt(option) }}</option>
      </select>
      <template v-else>
        <input :name="cell.place" :aria-label="label" :aria-invalid="cell.bad" :value="text" :placeholder="cell.default"
               :list="cell.options.length ? listId : null" autocomplete="off" spellcheck="false"
               @focus="enter" @blur="typed = null" @input="send(typed = $event.target.value)">
        <span v-if="suffix" class="unit">{{ suffix }}</span>
        <datalist v-if="cell.options.length" :id="listId"><option v-for="option in cell.options" :value="option" /></datalist>
      </template>
    </span>`,
  computed: {
    // While one types, the field is ahead of the case.
    text() { return this.typed ?? this.cell.text; },
    listId() { return `options-${this.inGrid ? "grid-" : ""}${this.cell.place}`; },
    options() { return [...new Set([...this.cell.options, this.cell.text])].filter(Boolean); },
    suffix() {
      if (this.typed !== null && BARE.test(this.typed)) return this.unit;
      return this.text || this.inGrid || this.cell.default ? "" : this.typed === null ? this.cell.unit : this.unit;
    },
  },
  watch: { "pane.epoch"() { this.typed = null; this.enter(); } },
  methods: {
    spelt(choice) { return /^[a-z_]+$/.test(choice) ? choice.replaceAll("_", " ") : choice; },
    // A bare number takes the unit that the field had when it was entered.
    enter() { this.visit = ++visits; this.unit = this.cell.unit; },
    send(text) { this.pane.act("type", this.cell.place, { text, unit: this.unit || this.cell.unit, visit: this.visit }); },
  },
};

const Grid = {
  props: ["node"],
  inject: ["pane"],
  components: { Cell },
  template: `
    <div class="grid" :data-grid="node.place" @paste="paste" @keydown="step">
      <div class="scroll"><table>
        <thead><tr><th></th>
          <th v-for="column in node.columns">{{ column.label }} <small v-if="column.unit">[{{ column.unit }}]</small></th>
          <th v-if="further">Also has</th></tr></thead>
        <tbody>
          <tr v-for="row in node.rows" :key="row.index" :data-row="row.index" @focusin="choose(row.index)" @click="choose(row.index)"
              :class="{ chosen: row.index === node.row, bad: row.bad }">
            <th>{{ row.index + 1 }}</th>
            <td v-if="row.file !== null" :colspan="node.columns.length" class="soft filed">From {{ row.file }}</td>
            <td v-for="(cell, n) in row.cells" :key="node.columns[n].label" :data-column="n" :class="{ none: !cell }"
                :style="{ minWidth: width(cell) }" @focusin="pane.help = node.columns[n]">
              <Cell v-if="cell" :cell="cell" :label="node.columns[n].label + ', row ' + (row.index + 1)" in-grid /></td>
            <td v-if="further" class="soft further">{{ row.further }}</td>
          </tr>
        </tbody>
      </table></div>
      <div class="tools">
        <button @click="pane.act('add', node.place)">+ Add</button>
        <template v-if="node.count">
          <button @click="pane.act('drop_row', node.place, { row: node.row })">Remove row {{ node.row + 1 }}</button>
          <template v-if="node.count > 1">
            <button title="Move the row up" :disabled="!node.row" @click="move(-1)">↑</button>
            <button title="Move the row down" :disabled="node.row + 1 === node.count" @click="move(1)">↓</button>
          </template>
        </template>
        <button v-if="node.more && node.count" @click="pane.act('more', node.place)">{{ node.whole ? "Fewer" : "More" }} columns</button>
        <template v-if="node.count > node.page">
          <button title="Earlier rows" @click="choose(Math.max(0, node.row - node.page))">‹</button>
          <span class="soft">of {{ node.count }}</span>
          <button title="Later rows" @click="choose(Math.min(node.count - 1, node.row + node.page))">›</button>
        </template>
        <input class="paste" placeholder="Paste rows here" aria-label="Paste rows here" @input="$event.target.value = ''"
               title="Cells from a spreadsheet are added at the end. With a row of headings, they replace the list.">
      </div>
    </div>`,
  computed: { further() { return this.node.rows.some((row) => row.further); } },
  methods: {
    width(cell) { return `${Math.min(22, Math.max(6, (cell?.text || cell?.default || "").length + (cell?.closed ? 6 : 3)))}ch`; },
    choose(row) { if (row !== this.node.row) this.pane.act("row", this.node.place, { row }); },
    move(by) { this.pane.act("move", this.node.place, { row: this.node.row, by }); },
    paste(event) {
      const text = event.clipboardData.getData("text/plain"), cell = event.target.closest("td");
      if (cell && !/[\t\n]/.test(text.trim())) return;
      event.preventDefault();
      const row = cell ? +cell.parentNode.dataset.row : this.node.count;
      this.pane.act("paste", this.node.place, { text, row, column: cell ? +cell.dataset.column : 0 });
    },
    step(event) {
      const cell = event.target.closest("td"), by = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!cell || !by || event.target.tagName !== "INPUT" || event.target.list) return;
      const row = by > 0 ? cell.parentNode.nextElementSibling : cell.parentNode.previousElementSibling;
      event.preventDefault();
      const next = row?.querySelector(`[data-column="${cell.dataset.column}"] input`);
      next?.focus();
      next?.select();
    },
  },
};

const Field = {
  name: "Field",
  props: { node: Object, top: Boolean },
  inject: ["pane"],
  components: { Cell, Grid },
  data: () => ({ opened: false }),
  template: `
    <div :class="[block ? 'block' : 'field', { top, entry: node.entry }]" :data-place="node.place"
         :data-takes-file="node.file ? node.place : null">
      <div class="line" @focusin="block || (pane.help = node)">
        <label :title="node.help" @click="opened = true">{{ node.label }}
          <i v-if="node.symbol">{{ symbol[0] }}<sub>{{ symbol[1] }}</sub></i><b v-if="node.required && !top" title="Required"> *</b></label>
        <Cell v-if="node.cell" :cell="node.cell" :label="node.label" />
        <span v-if="node.cells" class="vector">
          <span v-for="(cell, n) in node.cells" :key="n"><small>{{ node.parts[n] }}</small>
            <Cell :cell="cell" :label="node.label + ' ' + node.parts[n]" /></span></span>
        <button v-if="folded" class="link" @click="opened = true">Set…</button>
        <button v-if="node.loose" class="menu" title="Remove this key" @click="pane.act('remove', node.place)">×</button>
        <button v-else-if="node.shapes?.length || node.file || removable" class="menu" :aria-label="'Other ways to give: ' + node.label"
                title="Other ways to give this">⋯
          <q-menu auto-close><q-list dense>
            <q-item v-if="node.file" clickable @click="chooseFile"><q-item-section>From a file…</q-item-section></q-item>
            <q-item v-for="(label, shape) in node.shapes" clickable @click="pane.act('shape', node.place, { shape })">
              <q-item-section>{{ label }}</q-item-section></q-item>
            <q-item v-if="removable" clickable @click="pane.act('remove', node.place)"><q-item-section>Leave it out</q-item-section></q-item>
          </q-list></q-menu></button>
        <span v-else class="menu"></span>
      </div>
      <p v-if="block && !folded && node.help" class="soft about">{{ node.help }}</p>
      <label v-if="top && node.place && node.widget === 'table' && !node.required" class="use">
        <input type="checkbox" :checked="node.given" @change="pane.act(node.given ? 'remove' : 'use', node.place)"> Part of this case</label>
      <template v-if="block && !folded">
        <div v-if="node.options" class="ticks"><label v-for="option in node.options" :key="option.text">
          <input type="checkbox" :checked="option.on" @change="pane.act('tick', node.place, { text: option.text, on: !option.on })">
          {{ option.text }}</label></div>
        <Grid v-if="node.rows" :node="node" />
      </template>
      <p v-for="text in node.problems" class="problem" role="alert">{{ text }}</p>
      <template v-if="block && !folded">
        <button v-if="node.strays?.length" class="link more" @click="pane.act('tidy', node.place, { keys: node.strays })">
          Remove what does not belong here: {{ node.strays.join(", ") }}</button>
        <Field v-if="node.detail" :key="node.detail.place" :node="node.detail" />
        <Field v-for="field in node.fields" :key="field.place" :node="field" />
        <input v-if="node.widget === 'pairs'" class="paste" placeholder="A new key, then Enter" @keydown.enter="addKey">
        <button v-if="node.fields && (node.more?.length || node.whole)" class="link more" :title="node.more.join(', ')" @click="pane.act('more', node.place)">
          {{ node.whole ? "Show only what is given" : node.more.length + " more: " + node.more.join(" · ") }}</button>
      </template>
    </div>`,
  computed: {
    block() { return !this.node.cell && !this.node.cells; },
    folded() { return this.block && !(this.top || this.opened || this.node.given || this.node.required || this.node.options); },
    removable() { return this.block && this.node.given && !this.node.required && !this.node.entry; },
    symbol() { return this.node.symbol.split("_"); },
  },
  methods: {
    chooseFile() { window.pipebed.choose(this.node.place); },
    addKey({ target }) {
      if (target.value.trim()) this.pane.act("key", this.node.place, { text: target.value.trim() });
      target.value = "";
    },
  },
};

export default {
  props: ["tree", "epoch", "broken", "heard"],
  components: { Field },
  provide() { return { pane: this }; },
  data: () => ({ help: null, sent: 0, edited: 0 }),
  watch: { "tree.part"() { this.help = null; } },
  template: `
    <div :class="{ ahead: edited > heard }">
      <p v-if="broken" class="problem">The forms wait until the mistake in the text is mended.</p>
      <nav v-if="tree" :inert="broken"><button v-for="tab in tree.tabs" :key="tab.key" @click="act('part', tab.key)"
        :data-label="tab.label" :class="{ chosen: tab.key === tree.part, given: tab.given, bad: tab.bad }">{{ tab.label }}</button></nav>
      <div v-if="tree" class="fields" :key="tree.part" :inert="broken"><Field :node="tree.node" top /></div>
      <footer><template v-if="help"><code>{{ help.place }}</code> {{ help.help }}</template>
        <template v-else>Type a number with its unit, such as 610 mm or 24 in. A bare number takes the unit shown. Grey values are defaults.</template></footer>
    </div>`,
  methods: {
    act(what, place, more) {
      this.sent += 1;
      if (!LOOKING.includes(what)) this.edited = this.sent;
      this.$emit("act", { do: what, place, count: this.sent, ...more });
    },
    async reveal(place) {
      await this.$nextTick();
      const named = [...this.$el.querySelectorAll("[name], [data-place]")];
      const found = named.findLast((one) => one.name === place) ?? named.findLast((one) => place.startsWith(one.dataset.place));
      found?.scrollIntoView({ block: "center" });
      found?.focus();
    },
  },
};
