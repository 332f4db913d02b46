import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { type Connect, defineConfig, type Plugin, transformWithOxc } from "vite";
import { posters } from "./www/build/posters.ts";

/** Where `make serve` listens, unless it is taken. */
const port = Number(process.env.ELDG_PORT ?? 4273);

/** Cross-origin isolation, without which a page may not have threads. */
const headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** Vite's own `headers` option leaves them off a 304 reply, and WebKit then refuses the script. */
const isolation = (): Plugin => {
  const serve = ({ middlewares }: { middlewares: Connect.Server }) => {
    middlewares.use((_, response, next) => {
      response.setHeaders(new Headers(headers));
      next();
    });
  };
  return { name: "isolation", configureServer: serve, configurePreviewServer: serve };
};

/** By these a service worker tells a later release's files from others in the same folder, so they must not change. */
const marks = { asset: ".eldg.", page: '<meta name="application-name" content="eldg">' };
const markedNames = {
  entryFileNames: `assets/[name]-[hash]${marks.asset}js`,
  chunkFileNames: `assets/[name]-[hash]${marks.asset}js`,
  assetFileNames: `assets/[name]-[hash]${marks.asset}[ext]`,
};

/** Writes the service worker, with the list of this release's files. */
const serviceWorker = (): Plugin => ({
  name: "service-worker",
  transformIndexHtml: (html) => html.replace("</head>", `  ${marks.page}\n  </head>`),
  generateBundle: {
    order: "post",
    async handler(_, bundle) {
      const files = Object.keys(bundle).filter((name) => name.startsWith("assets/"));
      const page = bundle["index.html"];
      const name = createHash("sha256")
        .update(String([files, page?.type === "asset" && page.source]))
        .digest("hex")
        .slice(0, 12);
      const path = "www/src/service-worker.ts";
      const { code } = await transformWithOxc(readFileSync(path, "utf8"), path);
      const source = `const RELEASE = ${JSON.stringify({ name, files, headers, marks })};\n${code}`;
      this.emitFile({ type: "asset", fileName: "service-worker.js", source });
    },
  },
});

/** Lets the workers of the thread pool, whose script is a library's, report a crash. */
const poolAlarm = (): Plugin => ({
  name: "pool-alarm",
  transform: (code, id) =>
    id.includes("/workerHelpers.js") ? `import "/src/worker/pool-alarm.ts";\n${code}` : null,
});

/** Workers are handed a compiled module, so the bindings' own way to find the wasm would only bundle it twice. */
const withoutDefaultWasm = (): Plugin => ({
  name: "without-default-wasm",
  enforce: "pre",
  transform: (code, id) =>
    id.endsWith("/eldg.js") ? code.replace("new URL('eldg_bg.wasm', import.meta.url)", "undefined") : null,
});

/** Lets a module import the length of a file, as `FILE?size`. */
const fileSizes = (): Plugin => ({
  name: "file-sizes",
  enforce: "pre",
  load: (id) => (id.endsWith("?size") ? `export default ${statSync(id.replace("?size", "")).size};` : null),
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

const shared = { root: "www", base: "./", preview: { port } };

export default defineConfig(({ mode }) =>
  mode === "single"
    ? {
        ...shared,
        plugins: [singleFile()],
        resolve: { alias: [{ find: /\/builds\.ts$/, replacement: "/builds-inline.ts" }] },
        // A `file:` page may start a classic worker from a blob, but not a module.
        worker: { format: "iife", plugins: () => [withoutDefaultWasm()] },
        build: {
          outDir: "../dist",
          emptyOutDir: false,
          assetsInlineLimit: Infinity,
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
        plugins: [isolation(), fileSizes(), posters(mode !== "production"), serviceWorker()],
        worker: {
          format: "es",
          plugins: () => [withoutDefaultWasm(), poolAlarm()],
          // The thread pool imports the bindings again, in workers of its own.
          rolldownOptions: {
            checks: { ineffectiveDynamicImport: false, importIsUndefined: mode !== "draft" },
            output: markedNames,
          },
        },
        build: {
          outDir: "../dist",
          emptyOutDir: true,
          assetsInlineLimit: 0,
          modulePreload: { polyfill: false },
          // Drawing the posters is most of the build, as it should be.
          rolldownOptions: { checks: { pluginTimings: false }, output: markedNames },
        },
      },
);
