// This module has no source of its own: scripts/help-assets.js bundles it from src/help/client.

/** The help page's script. */
export declare const script: string

/** The help page's style sheet. */
export declare const style: string
