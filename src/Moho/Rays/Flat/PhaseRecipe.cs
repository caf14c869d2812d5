using System.Globalization;
using System.Text.RegularExpressions;

namespace Moho.Rays.Flat;

/// <summary>A phase name taken apart: a P phase, which of its legs are S, how often it repeats, and its extra legs.</summary>
/// <param name="Primary">The P phase with the same path, or null for any refraction.</param>
/// <param name="Repeats">1, or more for a multiple that bounces from the surface.</param>
/// <param name="Extras">What follows each plus sign: w, m, p, a layer number, or s and a layer number.</param>
internal sealed partial record PhaseRecipe(string? Primary, bool IsShearDown, bool IsShearUp, int Repeats, IReadOnlyList<string> Extras)
{
    public static PhaseRecipe AnyRefraction { get; } = new(null, false, false, 1, []);

    /// <summary>Null if the name does not follow the grammar.</summary>
    public static PhaseRecipe? Parse(string name)
    {
        if (Grammar().Match(name.Trim()) is not { Success: true } match)
        {
            return null;
        }

        var (down, where, up) = (match.Groups["down"].Value.ToUpperInvariant(), match.Groups["where"].Value, match.Groups["up"].Value.ToUpperInvariant());
        var count = match.Groups["count"];
        var repeats = count.Success ? int.Parse(count.Value, CultureInfo.InvariantCulture) : 1 + match.Groups["again"].Captures.Count;
        var extras = match.Groups["extra"].Captures.Select(extra => extra.Value.ToLowerInvariant());
        return new($"P{where}{(up == "" ? "" : "P")}", down == "S", (up == "" ? down : up) == "S", repeats, [.. extras]);
    }

    /// <summary>Turns the name of the primary into the name of this phase.</summary>
    public string Dress(string primary)
    {
        var body = primary.EndsWith('P') ? $"{primary[1..^1]}{(IsShearUp ? 'S' : 'P')}" : primary[1..];
        var repeats = Repeats == 1 ? "" : primary == "Pw" || primary.EndsWith('P') ? $"{Repeats}" : $"x{Repeats}";
        return $"{(IsShearDown ? 'S' : 'P')}{body}{repeats}{string.Concat(Extras.Select(extra => $"+{extra}"))}";
    }

    [GeneratedRegex(
        @"^(?<once>(?<down>[PS])(?:(?<where>[mciw]|[0-9]{1,5})(?<up>[PS])|(?<where>[gnbwmc*]|star|[0-9]{1,5}h?|)))"
        + @"(?:(?<again>\k<once>){1,8}|(?:x|(?<=\w[PSw]))(?<count>[1-9]))?(?:\+(?<extra>[wmp]|s?[0-9]{1,5})){0,20}$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Grammar();
}
