namespace Moho.Formats.Tables;

/// <summary>The unit suffixes that a column may carry, with the factors that turn each into Moho's unit.</summary>
internal sealed class Units(params (string Suffixes, double Factor)[] units)
{
    public static Units None { get; } = new();

    public static Units Time { get; } = new(("s sec secs second seconds", 1), ("ms msec millisecond milliseconds", 1e-3), ("us µs μs", 1e-6));

    public static Units Length { get; } = new(
        ("km kilometres kilometers", 1), ("m metres meters metre meter masl", 1e-3), ("cm", 1e-5), ("ft feet", 0.0003048), ("fm fathom fathoms", 0.0018288), ("mi miles", 1.609344), ("nmi", 1.852));

    public static Units Velocity { get; } = new(("kms kmps kmsec kms1", 1), ("ms mps msec ms1", 1e-3), ("fts ftps", 0.0003048));

    public static Units Density { get; } = new(("gcm3 gcc gcm³", 1), ("kgm3 kgm³", 1e-3));

    public static Units Mass { get; } = new(("kg", 1), ("g", 1e-3), ("lb lbs pounds", 0.45359237), ("t tonnes", 1000));

    public static Units Angle { get; } = new(("deg degree degrees dd dm ddm dms degmin", 1));

    public Dictionary<string, double> Factors { get; } = units.SelectMany(unit => unit.Suffixes.Split(' ').Select(suffix => (suffix, unit.Factor))).ToDictionary();
}

/// <summary>A column that a reader wants.</summary>
/// <param name="heading">The documented heading, such as time_s. Its suffix is the unit assumed when a file gives none.</param>
/// <param name="synonyms">Other names, without units, separated by spaces and in order of preference.</param>
internal sealed class Column(string heading, Units? units = null, string synonyms = "")
{
    public string Heading { get; } = heading;

    public bool IsRequired { get; init; }

    public bool HasUnits => Units != Units.None;

    private Units Units { get; } = units ?? Units.None;

    public Column AsOptional() => new(Heading, Units, synonyms);

    /// <summary>Lower case, letters and digits only, so that "Time (s)", time_s and TimeS are one.</summary>
    public static string Normalise(string heading) => string.Concat(heading.Where(c => char.IsLetterOrDigit(c) || c == '³')).ToLowerInvariant();

    /// <summary>Whether a normalised heading names this column: its rank (lower is better) and its unit's factor.</summary>
    public (int Rank, double Factor, bool HasUnit)? Match(string normalised)
    {
        var (stem, usualFactor) = Split();
        var rank = 0;
        foreach (var name in synonyms.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Normalise).Prepend(stem))
        {
            if (normalised.StartsWith(name, StringComparison.Ordinal))
            {
                var suffix = normalised[name.Length..];
                if (suffix.Length == 0)
                {
                    return (rank + 1, usualFactor, false);
                }

                if (Units.Factors.TryGetValue(suffix, out var factor) || (suffix.StartsWith("in", StringComparison.Ordinal) && Units.Factors.TryGetValue(suffix[2..], out factor)))
                {
                    return (rank, factor, true);
                }
            }

            rank += 2;
        }

        return null;
    }

    /// <summary>The factor of one of this column's units, however it is punctuated; null for any other text.</summary>
    public double? FactorOf(string unit) => Units.Factors.TryGetValue(Normalise(unit), out var factor) ? factor : null;

    /// <summary>True for this column's name followed by a short word that is no known unit, as in elevation_yd.</summary>
    public bool HasUnknownUnit(string normalised) =>
        HasUnits && Split().Stem is { Length: > 3 } stem && normalised.StartsWith(stem, StringComparison.Ordinal) && normalised.Length - stem.Length is > 0 and <= 4;

    private (string Stem, double Factor) Split()
    {
        for (var at = Heading.IndexOf('_', StringComparison.Ordinal); at > 0; at = Heading.IndexOf('_', at + 1))
        {
            if (Units.Factors.TryGetValue(Normalise(Heading[at..]), out var factor))
            {
                return (Normalise(Heading[..at]), factor);
            }
        }

        return (Normalise(Heading), 1);
    }
}
