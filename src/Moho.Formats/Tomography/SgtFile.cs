using Moho.Formats.Files;
using Moho.Surveys;

namespace Moho.Formats.Tomography;

/// <summary>pyGIMLi's first arrivals: a list of positions in metres, then picks that refer to them by row.</summary>
internal static class SgtFile
{
    public static bool Recognises(IEnumerable<WordLine> lines) =>
        lines.SkipWhile(line => !line.IsNumeric).Where(line => line.Words.Length > 0).Take(2).ToList() is [{ IsCount: true }, { IsNumeric: true, Words.Length: <= 4 }];

    public static Survey Read(List<WordLine> lines, string path)
    {
        var at = lines.FindIndex(line => line.IsNumeric);
        if (at < 0)
        {
            throw new InputException("there are no numbers in this file. A .sgt file starts with the number of positions.", path);
        }

        var positions = Positions(Block.Read(lines, ref at, "position", ["x", "y", "z"]));
        var block = Block.Read(lines, ref at, "pick", ["s", "g", "t", "err"]);
        if (!block.Has("s") || !block.Has("g") || !block.Has("t"))
        {
            throw block.CountLine.Fault("the picks need columns s, g and t, named on the line after their count: #s g t.");
        }

        CheckIndices(block, positions);
        var picks = block.Rows.Where(row => !block.IsBlank(row, "t")).Select(row => new Pick($"{block.Value(row, "s")}", $"{block.Value(row, "g")}", block.Value(row, "t"), double.NaN)
        {
            UncertaintyS = block.Has("err") && !block.IsBlank(row, "err") && block.Value(row, "err") is > 0 and var error ? error : null,
            Excluded = block.Has("valid") && block.Value(row, "valid") == 0,
            SourceLine = row.Number,
        }).ToList();
        var (shots, stations) = (picks.Select(pick => pick.Shot).ToHashSet(), picks.Select(pick => pick.Station).ToHashSet());
        var sites = positions.Where(site => shots.Contains(site.Id)).Select(site => site with { Kind = SiteKind.Shot })
            .Concat(positions.Where(site => stations.Contains(site.Id) || !shots.Contains(site.Id)));
        return ForeignSurvey.Assemble(path, sites, picks, block.Rows.Count - picks.Count, "Positions must be in metres and times in seconds; name the column t/ms if they are in milliseconds.");
    }

    public static IReadOnlyList<Warning> Write(Survey survey, string path)
    {
        var picks = survey.Picks.Where(pick => Phases.IsRefractedP(pick.Phase)).ToList();
        static (double X, double Height) Position(Site site) => (1000 * site.XKm!.Value, -1000 * site.DepthKm);
        var positions = picks.SelectMany(pick => new[] { Position(survey.ShotOf(pick)), Position(survey.StationOf(pick)) }).Distinct().Order().ToList();
        var rows = positions.Index().ToDictionary(entry => entry.Item, entry => entry.Index + 1);
        var hasErrors = picks.All(pick => pick.UncertaintyS is not null);
        AtomicFile.WriteText(path, writer =>
        {
            writer.WriteLine($"{positions.Count} # shot/geophone points\n#x y");
            positions.ForEach(position => writer.WriteLine(WordLine.Join(position.X, position.Height)));
            writer.WriteLine($"{picks.Count} # measurements\n#s g t{(hasErrors ? " err" : "")}");
            foreach (var pick in picks)
            {
                double[] values = [rows[Position(survey.ShotOf(pick))], rows[Position(survey.StationOf(pick))], pick.TimeS, pick.UncertaintyS ?? 0];
                writer.WriteLine(WordLine.Join(hasErrors ? values : values[..3]));
            }
        });
        return picks.Count == survey.Picks.Count ? [] : [new("picks-not-written", $"{path} holds first arrivals only, so {Prose.Count(survey.Picks.Count - picks.Count, "later pick")} could not be written.")];
    }

    /// <summary>On a line, height is whichever of y and z is in use. If both vary, x and y are a map.</summary>
    private static List<Site> Positions(Block block)
    {
        double[] Kilometres(string column) => [.. block.Rows.Select(row => block.Has(column) ? block.Value(row, column) / 1000 : 0)];
        double[] x = Kilometres("x"), y = Kilometres("y"), z = Kilometres("z");
        var isMap = y.Distinct().Count() > 1 && z.Any(value => value != 0);
        var heights = z.Any(value => value != 0) ? z : y;
        return [.. x.Select((_, i) => new Site($"{i + 1}", SiteKind.Station)
        {
            XKm = isMap ? null : x[i],
            EastingKm = isMap ? x[i] : null,
            NorthingKm = isMap ? y[i] : null,
            ElevationKm = heights[i],
        })];
    }

    private static void CheckIndices(Block block, List<Site> positions)
    {
        var entries = block.Rows.SelectMany(row => new[] { (Row: row, Column: "s", Value: block.Value(row, "s")), (Row: row, Column: "g", Value: block.Value(row, "g")) }).ToList();
        if (entries.Find(entry => entry.Value < 1 || entry.Value > positions.Count || entry.Value != Math.Floor(entry.Value)) is not { Row: not null } bad)
        {
            return;
        }

        var metres = positions.Select(site => Math.Round(1000 * (site.XKm ?? site.EastingKm!.Value), 3)).ToHashSet();
        var cause = entries.All(entry => entry.Value >= 0 && entry.Value < positions.Count && entry.Value == Math.Floor(entry.Value)) && entries.Any(entry => entry.Value == 0)
            ? "The indices seem to be counted from 0; add 1 to each."
            : entries.Count(entry => metres.Contains(Math.Round(entry.Value, 3))) > 0.9 * entries.Count
            ? "These look like positions in metres, given in place of indices; give each site's row in the list of positions."
            : "Correct the index, or add the position to the list.";
        throw bad.Row.Fault($"the {(bad.Column == "s" ? "shot" : "geophone")} index {bad.Column} = {WordLine.Format(bad.Value)} is out of range: it must be a whole number from 1 to {positions.Count}. {cause}");
    }

    /// <summary>A count, an optional line that names the columns, and that many rows.</summary>
    private sealed record Block(WordLine CountLine, Dictionary<string, (int Index, double Scale)> Columns, List<WordLine> Rows)
    {
        public static Block Read(List<WordLine> lines, ref int at, string noun, string[] usual)
        {
            at = lines.FindIndex(at, line => line.Words.Length > 0);
            if (at < 0 || !lines[at].IsCount)
            {
                throw lines[at < 0 ? ^1 : at].Fault($"the number of {noun}s was expected here, alone on its line.");
            }

            var countLine = lines[at++];
            var body = lines.Skip(at).TakeWhile(line => !line.IsCount).ToList();
            at += body.Count;
            var rows = body.SkipWhile(line => !line.IsNumeric).Where(line => line.Words.Length > 0).ToList();
            if (rows.Count != countLine.Count(0, "the count") || rows.Count == 0)
            {
                throw countLine.Fault($"this line promises {Prose.Count(countLine.Count(0, "the count"), noun)}, and {rows.Count:N0} follow. Correct the count, or restore what is missing.");
            }

            var names = body.TakeWhile(line => !line.IsNumeric)
                .Select(line => line.Words.Length > 0 ? line.Words : line.Comment!.Split([' ', '\t', ',', ';', '"', '\u00A0'], StringSplitOptions.RemoveEmptyEntries))
                .Select(words => Array.ConvertAll(words, word => word.ToLowerInvariant().Split('/')))
                .LastOrDefault(words => words.Any(word => usual.Contains(word[0]))) ?? [.. usual.Take(rows[0].Words.Length).Select(name => new[] { name })];
            var columns = names.Index().DistinctBy(entry => entry.Item[0])
                .ToDictionary(entry => entry.Item[0], entry => (entry.Index, usual.Contains(entry.Item[0]) ? Scale(entry.Item, countLine) : 1));
            return rows.Find(row => row.Words.Length != rows[0].Words.Length) is { } ragged
                ? throw ragged.Fault($"this {noun} has {Prose.Count(ragged.Words.Length, "value")}, and the first has {rows[0].Words.Length}. Give every row the same columns.")
                : new(countLine, columns, rows);
        }

        public bool Has(string column) => Columns.ContainsKey(column);

        public bool IsBlank(WordLine row, string column) =>
            row.Words.ElementAtOrDefault(Columns[column].Index) is { } word && (Tables.NumberText.IsBlank(word) || word.TrimStart('-').StartsWith("inf", StringComparison.OrdinalIgnoreCase));

        public double Value(WordLine row, string column) => row.Value(Columns[column].Index, column) * Columns[column].Scale;

        private static double Scale(string[] name, WordLine line) => name switch
        {
            [_] or [_, "m" or "s"] => 1,
            [_, "mm" or "ms"] => 1e-3,
            [_, "cm"] => 1e-2,
            [_, "km"] => 1e3,
            [_, "ft"] => 0.3048,
            _ => throw line.Fault($"the column {string.Join('/', name)} has a unit that is not known. Use m, cm, mm, km, ft, s or ms."),
        };
    }
}
