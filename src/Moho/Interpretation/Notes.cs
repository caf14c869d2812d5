namespace Moho.Interpretation;

/// <summary>The assumptions and warnings that the stages gather as they go.</summary>
internal sealed class Notes
{
    public List<Assumption> Assumptions { get; } = [];

    public List<Warning> Warnings { get; } = [];

    public void Assume(string statement, string howToOverride) => Assumptions.Add(new(statement, howToOverride));

    public void Warn(string code, string message) => Warnings.Add(new(code, message));

    public void Add(Notes other)
    {
        Assumptions.AddRange(other.Assumptions);
        Warnings.AddRange(other.Warnings);
    }
}
