using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>A pick with the positions of its two ends along a line. They are NaN when the sites have none.</summary>
public sealed record PlacedPick(Pick Pick, double ShotKm, double StationKm)
{
    public double MidpointKm => (ShotKm + StationKm) / 2;
}

/// <summary>The picks of one phase, laid along the line that suits them.</summary>
/// <param name="Profile">Null when too few sites have positions.</param>
public sealed record LinePicks(string Phase, Profile? Profile, IReadOnlyList<PlacedPick> Picks, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The line is the first of the survey's own profiles that holds most of the picks, or else the best straight one.</summary>
    public static LinePicks Of(Survey survey, string? phase)
    {
        var picks = phase is null ? survey.Picks : survey.Picks.OfPhase(phase);
        if (picks.Count == 0)
        {
            var names = survey.Picks.PhaseNames();
            throw new InputException(
                $"No pick has phase '{phase}'. {(names.Count > 0 ? $"The phases are {Prose.List(names, 12)}." : "The picks are unlabelled: add a phase column.")}");
        }

        var name = phase is null ? "first arrivals" : picks[0].Phase!;
        var located = picks.Where(pick => survey.Map.Locate(survey.ShotOf(pick)) is not null && survey.Map.Locate(survey.StationOf(pick)) is not null).ToList();
        var sites = located.SelectMany(pick => new[] { survey.ShotOf(pick), survey.StationOf(pick) }).Distinct().ToList();
        if (2 * located.Count < picks.Count || sites.Select(survey.Map.Locate).Distinct().Count() < 2)
        {
            return new(name, null, [.. picks.Select(pick => new PlacedPick(pick, double.NaN, double.NaN))], []);
        }

        var profile = Choose(survey, sites);
        var places = sites.ToDictionary<Site, Site, (double XKm, double OffLineKm)>(site =>
            site, site => profile.Project(site)!.Value, ReferenceEqualityComparer.Instance);
        var warnings = new List<Warning>();
        if (located.Count < picks.Count)
        {
            warnings.Add(new("no-position", $"Left out {Prose.Count(picks.Count - located.Count, $"{name} pick")}, because a site has no position."));
        }

        var strayKm = located.Max(pick => Math.Abs(places[survey.ShotOf(pick)].OffLineKm + places[survey.StationOf(pick)].OffLineKm) / 2);
        if (strayKm > 0.1 * profile.LengthKm)
        {
            warnings.Add(new("off-line",
                $"The {name} midpoints lie up to {strayKm:0.#} km off the line that they are projected onto, so structure across the line is averaged."));
        }

        return new(name, profile, [.. located.Select(pick => new PlacedPick(pick, places[survey.ShotOf(pick)].XKm, places[survey.StationOf(pick)].XKm))], warnings);
    }

    /// <summary>A round bin width that gives about a hundred bins, or fewer if there are few picks.</summary>
    internal double UsualBinKm()
    {
        var spanKm = Picks.Max(pick => pick.MidpointKm) - Picks.Min(pick => pick.MidpointKm);
        var rough = Math.Max(spanKm / Math.Clamp(Picks.Count / 2.0, 40, 120), 1e-3 * Picks.Max(pick => pick.Pick.RangeKm));
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return rough > 0 ? power * (rough / power) switch { <= 1 => 1, <= 2.2 => 2, <= 5.5 => 5, _ => 10 } : 1;
    }

    private static Profile Choose(Survey survey, List<Site> sites)
    {
        var candidates = survey.Settings.Profiles.Select(line => Profile.Through(survey, line.Through, line.Name)).Append(Profile.Fit(survey));
        bool Suits(Profile profile) => sites.Count(site => Math.Abs(profile.Project(site)!.Value.OffLineKm) <= 0.03 * profile.LengthKm) >= 0.9 * sites.Count;
        return candidates.FirstOrDefault(Suits) ?? Profile.Fit(survey, sites);
    }
}
