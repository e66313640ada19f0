import { defineConfig } from "vite";

export default defineConfig({
  build: {
    // The content security policy allows no data: URLs and no inline script.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
  },
  server: {
    proxy: { "/api": { target: "http://127.0.0.1:7080", ws: true } },
  },
});
