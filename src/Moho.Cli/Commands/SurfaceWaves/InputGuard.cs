using Moho.Cli.Hosting;

namespace Moho.Cli.Commands;

internal static class InputGuard
{
    /// <summary><see cref="OutputGuard.Check"/>, for commands with many inputs and few outputs.</summary>
    public static void Protect(string?[] inputs, params string?[] outputs) => OutputGuard.Check(outputs, inputs);
}
