using Moho.Formats.Surveys;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Formats.Tomography;

/// <summary>The last steps shared by the readers of other programs' picks.</summary>
internal static class ForeignSurvey
{
    /// <param name="blanks">How many rows were dropped for having no time.</param>
    /// <param name="units">What to tell someone whose units are evidently wrong.</param>
    public static Survey Assemble(string path, IEnumerable<Site> sites, List<Pick> picks, int blanks, string units)
    {
        if (picks.All(pick => pick.Excluded))
        {
            throw new InputException("there are no valid picks in this file.", path);
        }

        var located = new Survey(sites, []);
        double Range(Pick pick) => located.Between(located.ShotOf(pick), located.StationOf(pick))!.Value.RangeKm;
        var sample = picks.Where((pick, i) => i % (1 + picks.Count / 500) == 0 && pick.TimeS > 0 && Range(pick) > 0);
        if (Statistics.Median(sample.Select(pick => Range(pick) / pick.TimeS)) is (> 40 or < 0.03) and var speed)
        {
            throw new InputException($"range over time is typically {speed:G2} km/s, which no seismic wave has. {units}", path);
        }

        // Pickers write 0 or -1 for a trace that they skipped; a file of nothing else is a geometry.
        bool IsSkipped(Pick pick) => pick.TimeS <= 0 && !pick.Excluded && Range(pick) > 0;
        var skipped = picks.Any(pick => pick.TimeS > 0) ? picks.Count(IsSkipped) : 0;
        picks = skipped > 0 ? picks.ConvertAll(pick => IsSkipped(pick) ? pick with { Excluded = true } : pick) : picks;
        List<Warning> warnings = blanks + skipped > 0 ? [new("no-time", $"{path}: {Prose.Count(blanks + skipped, "pick")} left out for having no time above zero.")] : [];
        var settings = new SurveySettings { Name = Path.GetFileNameWithoutExtension(path) };
        return new SurveySource(path, picks, null, [.. located.Sites.Select(site => (site, 0))], settings, warnings).Assemble();
    }
}
