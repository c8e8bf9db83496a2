/** The page's policy admits only style elements that carry this: `EditorView.cspNonce.of(…)`. */
export const styleNonce: string =
  document.querySelector<HTMLMetaElement>('meta[name="style-nonce"]')?.content ?? "";
