// The report's figures, in a frame that cannot reach the workbench. The view holds from run to run.

// This runs inside the frame.
function carry() {
  const about = (type, detail) => (document.dispatchEvent(new CustomEvent(type, { detail })), detail);
  const tell = () => parent.postMessage(about("remember", { top: scrollY }), "*");
  for (const type of ["pointerup", "dblclick", "click", "wheel", "keyup", "change", "scroll"])
    addEventListener(type, () => setTimeout(tell), { passive: true });
  addEventListener("message", ({ source, data }) => source === parent && scrollTo(0, about("recall", data).top));
}

export default {
  props: ["page"],
  data: () => ({ loaded: null }),
  // A new frame for each page, or each run would be a step for the browser's Back button.
  template: `
    <div class="plots" :class="{ stale: loaded !== page }">
      <iframe v-if="page" :key="page" ref="frame" title="Plots" sandbox="allow-scripts" :srcdoc="whole" @load="recall"></iframe>
    </div>`,
  computed: { whole() { return `${this.page}<script>(${carry})()</script>`; } },
  mounted() { addEventListener("message", this.remember); },
  unmounted() { removeEventListener("message", this.remember); },
  methods: {
    remember({ source, data }) { if (source === this.$refs.frame?.contentWindow) this.view = data; },
    recall({ target }) {
      if (this.view) target.contentWindow.postMessage(this.view, "*");
      this.loaded = this.page;
    },
  },
};
