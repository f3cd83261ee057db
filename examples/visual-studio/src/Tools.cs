using System.Runtime.InteropServices;

[assembly: System.Reflection.AssemblyVersion("1.0.0.0")]
[assembly: ComVisible(false)]

namespace Acme.Tools
{
    // A real add-in implements IDTExtensibility2, and a real tool IVsSingleFileGenerator.
    public class Connect { }

    [ComVisible(true), Guid("3F6D2A90-7C41-4B8E-A5D3-91E0C7B24F58")]
    public class Generator { }
}
