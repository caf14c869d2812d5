using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>What a planned layout would determine.</summary>
/// <param name="VelocityErrorKmS">The expected standard error of the velocity; null when it is held fixed.</param>
/// <param name="Terms">Each site's expected error, on a term of zero.</param>
public sealed record DesignForecast(int Picks, int DegreesOfFreedom, double? VelocityErrorKmS, IReadOnlyList<TimeTerm> Terms, IReadOnlyList<Warning> Warnings);

/// <summary>Judges a layout before any shot is fired. Time-term errors depend only on the geometry and the picking error.</summary>
public static class SurveyDesign
{
    private const int MaxPairs = 10_000_000;

    /// <summary>Every shot recorded at every station, with no times.</summary>
    public static IReadOnlyList<Pick> AllPairs(Survey layout)
    {
        var sites = layout.Sites.Where(site => site.HasPosition).ToLookup(site => site.Kind);
        var count = (long)sites[SiteKind.Shot].Count() * sites[SiteKind.Station].Count();
        return count is 0 or > MaxPairs
            ? throw new InputException($"A layout needs shots and stations with positions, making from 1 to {MaxPairs:N0} pairs; this makes {count:N0}. Give sites.csv a kind column and coordinates.")
            : [.. from shot in sites[SiteKind.Shot]
                  from station in sites[SiteKind.Station]
                  let path = layout.Between(shot, station)
                  where path is not null
                  select new Pick(shot.Id, station.Id, 0, path.Value.RangeKm) { AzimuthDeg = path.Value.AzimuthDeg }];
    }

    /// <summary>The errors to expect from these shot-station pairs; their times are ignored.</summary>
    /// <exception cref="UndeterminedException">The same verdict as the solver would give on real times.</exception>
    public static DesignForecast Forecast(IEnumerable<Pick> planned, double velocityKmS, double pickErrorS, TimeTermOptions? options = null)
    {
        options ??= new();
        var picks = TimeTerms.Select(planned, options);
        var warnings = new List<Warning>();
        var network = new TermNetwork(picks, options, warnings);
        var law = new VelocityLaw(options);
        var fit = new TermFit(network, new double[picks.Count], law.Columns(picks), TimeTerms.Weights(picks, options, warnings), 1 / options.VelocityKmS);
        TimeTerms.RequireDetermined(network, fit, law, picks, options, warnings);
        var velocityError = options.VelocityKmS is null ? velocityKmS * velocityKmS * pickErrorS * Math.Sqrt(fit.UnitCovariance[0][0]) : (double?)null;
        if (velocityError > 0.5 * velocityKmS)
        {
            throw new UndeterminedException("unreversed", NetworkAdvice.Unreversed(picks));
        }

        if (velocityError > 0.05 * velocityKmS)
        {
            warnings.Add(new("weak-velocity", "The velocity would be weakly determined: few paths are reversed."));
        }

        var terms = TermErrors.Describe(network, fit, picks, options, pickErrorS).ConvertAll(term => term with { TermS = term.TermS with { Value = 0 }, BerryWestErrorS = null });
        if (terms.Where(term => term.Picks == 1).Select(term => term.Site).ToList() is { Count: > 0 } lonely)
        {
            warnings.Add(new("single-pick", $"{Prose.List(lonely)} would have one pick each, so a mispick there could not be noticed."));
        }

        return new(picks.Count, fit.DegreesOfFreedom, velocityError, terms, warnings);
    }
}
