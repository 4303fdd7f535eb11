import type { Host } from "../host.js";

export const NEXT: Host = {
  throwsControlFlow: { imports: /^next\/navigation#(?:redirect|permanentRedirect|notFound|forbidden|unauthorized)$/ },
  givesPlainData: { imports: /^next\/server#NextResponse(?:\.(?:json|redirect|rewrite|next))?$/ },
};
