import { electronBuilderHook } from "msi-actions/build";

export default electronBuilderHook();
