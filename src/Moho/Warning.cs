namespace Moho;

/// <summary>Something the user should know about a result. Scripts match the kebab-case code; people read the message.</summary>
public sealed record Warning(string Code, string Message);
