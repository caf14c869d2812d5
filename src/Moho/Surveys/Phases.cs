using System.Text.RegularExpressions;

namespace Moho.Surveys;

/// <summary>Selects picks by phase, and tells from a phase's name what kind of arrival it is.</summary>
public static partial class Phases
{
    private static readonly string[] Usual = ["Pg", "Pn", "Pw", "PmP", "PcP", "PiP", "Sg", "Sn", "SmS"];

    /// <summary>The picks of one phase, whatever the letter case.</summary>
    public static IReadOnlyList<Pick> OfPhase(this IEnumerable<Pick> picks, string phase) => [.. picks.Where(pick => Same(pick.Phase, phase))];

    /// <summary>The phase names in use, in order of first appearance.</summary>
    public static IReadOnlyList<string> PhaseNames(this IEnumerable<Pick> picks) =>
        [.. picks.Select(pick => pick.Phase).OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase)];

    internal static bool Same(string? a, string? b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    /// <summary>The usual spelling of a well-known name: PN and pn become Pn.</summary>
    internal static string Canonical(string phase) => Array.Find(Usual, usual => Same(usual, phase.TrimEnd('.'))) ?? phase;

    /// <summary>PmP, PcP, P3P, SmS, PmS, Pm and the like.</summary>
    internal static bool IsReflection(string? phase) => phase is not null && ReflectionName().IsMatch(phase);

    /// <summary>A refracted P wave: unlabelled, or not named as a reflection, an S or converted wave, a multiple or a water wave.</summary>
    internal static bool IsRefractedP(string? phase) => phase is null || !(IsReflection(phase) || OtherWaveName().IsMatch(phase));

    [GeneratedRegex(@"^([PS]\w+[PS]|[PS][mc])$|refl", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ReflectionName();

    [GeneratedRegex(@"^(S[gnb*\d]?|Pw\d?|W|[LR]g)$|mult|conv|precursor|water|air|[+]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OtherWaveName();
}
