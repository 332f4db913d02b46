import { defineConfig, type Plugin } from "vite";

/** Where `make serve` listens, unless it is taken. */
export const port = Number(process.env.ELDG_PORT ?? 4273);

/** Cross-origin isolation, without which a page may not have threads. */
const headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** Workers are handed a compiled module, so the bindings' own way to find the wasm would only bundle it twice. */
const withoutDefaultWasm = (): Plugin => ({
  name: "without-default-wasm",
  enforce: "pre",
  transform: (code, id) =>
    id.endsWith("/eldg.js") ? code.replace("new URL('eldg_bg.wasm', import.meta.url)", "undefined") : null,
});

/** Moves the script and the styles into the page, and names it `eldg.html`. */
const singleFile = (): Plugin => ({
  name: "single-file",
  generateBundle: {
    order: "post",
    handler(_, bundle) {
      const take = (ending: string) => {
        const [name, file] = Object.entries(bundle).find(([name]) => name.endsWith(ending)) ?? [];
        if (!name || !file) throw new Error(`the build made no ${ending} file`);
        delete bundle[name];
        return file.type === "chunk" ? file.code : String(file.source);
      };
      const script = take(".js").replaceAll(/<(?=\/script|!--)/gi, "\\x3C");
      const source = take(".html")
        .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${take(".css")}</style>`)
        .replace(/<script type="module"[^>]*><\/script>/, () => `<script type="module">${script}</script>`);
      const [leftOut] = Object.keys(bundle);
      if (leftOut) throw new Error(`${leftOut} is not in the single file`);
      this.emitFile({ type: "asset", fileName: "eldg.html", source });
    },
  },
});

const shared = { root: "www", base: "./", server: { headers }, preview: { headers, port } };

export default defineConfig(({ mode }) =>
  mode === "single"
    ? {
        ...shared,
        plugins: [singleFile()],
        resolve: { alias: { "./builds.ts": "./builds-inline.ts" } },
        // A `file:` page may start a classic worker from a blob, but not a module.
        worker: { format: "iife", plugins: () => [withoutDefaultWasm()] },
        build: {
          outDir: "../dist",
          emptyOutDir: false,

          chunkSizeWarningLimit: Infinity,
          cssCodeSplit: false,
          modulePreload: false,
          rolldownOptions: { output: { codeSplitting: false } },
        },
      }
    : {
        ...shared,
        appType: "mpa",
        // `make serve` shows a draft before the threaded build exists.
        resolve: {
          alias: mode === "draft" ? [{ find: /\/pkg\/threads\//, replacement: "/pkg/plain/" }] : [],
        },
        worker: {
          format: "es",
          plugins: () => [withoutDefaultWasm()],
          // The thread pool imports the bindings again, in workers of its own.
          rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
        },
        build: { outDir: "../dist", emptyOutDir: true, modulePreload: { polyfill: false } },
      },
);
