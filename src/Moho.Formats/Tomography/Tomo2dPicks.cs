using Moho.Formats.Files;
using Moho.Models;
using Moho.Surveys;

namespace Moho.Formats.Tomography;

/// <summary>tomo2d's picks: the number of sources, then for each a line "s x z n" and n lines "r x z code time error".</summary>
internal static class Tomo2dPicks
{
    public const string SeaBedGuessed = "sea-bed-guessed";

    private const string Reflection = "PmP";
    private const string OtherPrefix = "multiple-or-converted-";

    // Air guns and streamers are towed no deeper than this.
    private const double TowedKm = 0.04;

    public static bool Recognises(IEnumerable<WordLine> lines) => lines.Where(line => line.Words.Length > 0).Take(6).Any(IsSource);

    public static Survey Read(List<WordLine> all, string path)
    {
        var lines = all.Where(line => line.Words.Length > 0).SkipWhile(line => !line.IsCount && !IsSource(line)).ToList();
        Dictionary<Spot, string> sources = [], receivers = [];
        var picks = new List<Pick>();
        var gathers = 0;
        for (var at = lines[0].IsCount ? 1 : 0; at < lines.Count; gathers++)
        {
            var head = lines[at++];
            var source = head.StartsWith("s") ? Name(sources, head, "S") : throw head.Fault("a source line, 's x z n', or a pick, 'r x z code time error', was expected here.");
            var first = at;
            for (; at < lines.Count && lines[at].StartsWith("r"); at++)
            {
                picks.Add(ReadPick(lines[at], source, Name(receivers, lines[at], "R")));
            }

            if (head.Count(3, "the number of picks") != at - first && (at == lines.Count || lines[at].StartsWith("s")))
            {
                throw head.Fault($"this source promises {Prose.Count(head.Count(3, "the number of picks"), "pick")}, and {at - first:N0} follow. Correct the count, or restore what is missing.");
            }
        }

        if (lines[0].IsCount && lines[0].Count(0, "the number of sources") != gathers)
        {
            throw lines[0].Fault($"this line promises {Prose.Count(lines[0].Count(0, "the count"), "source")}, and {gathers:N0} follow. Correct the count, or restore what is missing.");
        }

        if (picks.Count == 0)
        {
            throw new InputException("there are no picks in this file.", path);
        }

        // Ocean-bottom instruments are usually entered as the sources, since they are the fewer.
        var isSwapped = IsAfloatOver(receivers, sources);
        var isMarine = isSwapped || IsAfloatOver(sources, receivers);
        var sites = isSwapped ? AtSea(receivers, sources) : isMarine ? AtSea(sources, receivers) : OnLand(sources, receivers);
        picks = isSwapped ? picks.ConvertAll(pick => pick with { Shot = pick.Station, Station = pick.Shot }) : picks;
        var survey = ForeignSurvey.Assemble(path, sites, picks, 0, "Positions must be in km, and times in seconds and not reduced.");
        Warning guess = new(SeaBedGuessed, $"{path} does not give the sea bed, so it is joined up from instrument to instrument. A mesh gives the true one to 'moho tomo --start'.");
        return isMarine ? new(survey.Sites, survey.AllPicks, survey.Settings) { Warnings = [.. survey.Warnings, guess] } : survey;
    }

    public static IReadOnlyList<Warning> Write(Survey survey, string path)
    {
        var reflections = survey.Picks.PhaseNames().Where(Phases.IsReflection).ToList();
        var reflection = reflections.Find(phase => Phases.Same(phase, Reflection)) ?? reflections.FirstOrDefault();
        int? Code(Pick pick) => pick.Phase?.StartsWith(OtherPrefix, StringComparison.Ordinal) == true && int.TryParse(pick.Phase.AsSpan(OtherPrefix.Length), out var code) ? code
            : Phases.IsRefractedP(pick.Phase) ? 0
            : Phases.Same(pick.Phase, reflection) ? 1
            : null;
        var picks = survey.Picks.Where(pick => Code(pick) is not null).ToList();
        var isSwapped = picks.DistinctBy(pick => pick.Station).Count() < picks.DistinctBy(pick => pick.Shot).Count();
        var gathers = picks.GroupBy(pick => isSwapped ? pick.Station : pick.Shot).ToList();
        AtomicFile.WriteText(path, writer =>
        {
            writer.WriteLine(gathers.Count);
            foreach (var gather in gathers)
            {
                var source = isSwapped ? survey.StationOf(gather.First()) : survey.ShotOf(gather.First());
                writer.WriteLine($"s {WordLine.Join(source.XKm!.Value, source.DepthKm, gather.Count())}");
                foreach (var pick in gather)
                {
                    var receiver = isSwapped ? survey.ShotOf(pick) : survey.StationOf(pick);
                    writer.WriteLine($"r {WordLine.Join(receiver.XKm!.Value, receiver.DepthKm, Code(pick)!.Value, pick.TimeS, pick.UncertaintyS ?? 0)}");
                }
            }
        });

        List<Warning> warnings = [];
        if (picks.Count < survey.Picks.Count)
        {
            warnings.Add(new("picks-not-written", $"{path} holds first arrivals and one reflection, so {Prose.Count(survey.Picks.Count - picks.Count, "other pick")} could not be written."));
        }

        if (picks.Any(pick => pick.UncertaintyS is null))
        {
            warnings.Add(new("no-uncertainty", $"{path}: picks with no uncertainty have 0 in its place, which tomo2d cannot invert. Give them one."));
        }

        return warnings;
    }

    private static bool IsSource(WordLine line) => line.StartsWith("s") && line.Words.Length == 4 && (line with { Words = line.Words[1..] }).IsNumeric;

    private static string Name(Dictionary<Spot, string> known, WordLine line, string prefix)
    {
        var spot = new Spot(line.Value(1, "x"), line.Value(2, "the depth"));
        return known.TryGetValue(spot, out var name) ? name : known[spot] = $"{prefix}{known.Count + 1}";
    }

    private static Pick ReadPick(WordLine line, string source, string receiver) => new(source, receiver, line.Value(4, "the time"), double.NaN)
    {
        Phase = line.Count(3, "the phase code") switch { 0 => null, 1 => Reflection, var code => $"{OtherPrefix}{code}" },
        UncertaintyS = line.Value(5, "the error") switch { > 0 and var error => error, 0 => null, _ => throw line.Fault("the error cannot be negative.") },
        SourceLine = line.Number,
    };

    /// <summary>The file does not say where the sea is. It is there if one side is nearly all at towing depth, and the other reaches well below.</summary>
    private static bool IsAfloatOver(Dictionary<Spot, string> towed, Dictionary<Spot, string> bottom) =>
        towed.Keys.Count(spot => spot.Z is >= 0 and <= TowedKm) >= 0.8 * towed.Count && bottom.Keys.Any(spot => spot.Z > TowedKm)
        && (towed.Count > bottom.Count || towed.Keys.Any(spot => spot.Z > 0));

    private static IEnumerable<Site> AtSea(Dictionary<Spot, string> shots, Dictionary<Spot, string> stations)
    {
        var bed = Ground(stations);
        var placed = stations.Select(entry => new Site(entry.Value, SiteKind.Station) { XKm = entry.Key.X, ElevationKm = 0 - entry.Key.Z, WaterDepthKm = entry.Key.Z > 0 ? entry.Key.Z : null });
        return shots.Select(entry => entry.Key.Z < 0
            ? new Site(entry.Value, SiteKind.Shot) { XKm = entry.Key.X, ElevationKm = -entry.Key.Z }
            : new Site(entry.Value, SiteKind.Shot) { XKm = entry.Key.X, ShotDepthKm = entry.Key.Z, WaterDepthKm = Math.Max(bed.At(entry.Key.X), Math.Max(entry.Key.Z, 1e-3)) }).Concat(placed);
    }

    private static IEnumerable<Site> OnLand(Dictionary<Spot, string> shots, Dictionary<Spot, string> stations)
    {
        var ground = Ground(stations);
        Site Shot(Spot spot, string id)
        {
            var buried = spot.X >= ground.Nodes[0].XKm && spot.X <= ground.Nodes[^1].XKm ? spot.Z - ground.At(spot.X) : 0;
            return new(id, SiteKind.Shot) { XKm = spot.X, ElevationKm = Math.Max(0, buried) - spot.Z, ShotDepthKm = buried > 0 ? buried : null };
        }

        return shots.Select(entry => Shot(entry.Key, entry.Value)).Concat(stations.Select(entry => new Site(entry.Value, SiteKind.Station) { XKm = entry.Key.X, ElevationKm = 0 - entry.Key.Z }));
    }

    private static NodeLine Ground(Dictionary<Spot, string> stations) =>
        new(stations.Keys.GroupBy(spot => spot.X).OrderBy(group => group.Key).Select(group => new Node(group.Key, group.Min(spot => spot.Z))));

    private sealed record Spot(double X, double Z);
}
