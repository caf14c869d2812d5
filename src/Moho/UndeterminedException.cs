namespace Moho;

/// <summary>The input is valid but cannot determine the answer. The message says why, and what would cure it.</summary>
public sealed class UndeterminedException(string code, string message) : Exception(message)
{
    /// <summary>A kebab-case name for the cause, for scripts.</summary>
    public string Code { get; } = code;
}
