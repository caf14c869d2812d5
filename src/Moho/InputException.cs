namespace Moho;

/// <summary>The input or a setting is wrong. The message says where, what and how to put it right.</summary>
public sealed class InputException(string problem, string? file = null, int? line = null)
    : Exception(file is null ? problem : line is null ? $"{file}: {problem}" : $"{file}, line {line}: {problem}")
{
    /// <summary>The message without its file and line.</summary>
    public string Problem { get; } = problem;

    public string? File { get; } = file;

    public int? Line { get; } = line;
}
