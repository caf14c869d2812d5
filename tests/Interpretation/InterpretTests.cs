using System.Text.Json;
using System.Xml.Linq;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Interpretation;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tests.Interpretation;

public class InterpretTests
{
    private static readonly InterpretOptions Quick = new() { IsQuick = true };

    [Fact]
    public void NASP_shelf_gives_Smiths_velocities_and_Moho_with_every_file()
    {
        using var scratch = new Scratch();

        var result = MohoRun.Json("interpret", Repository.Example("nasp-shelf"), "--out", scratch.Folder);

        Assert.Equal([6.131, 6.509, 8.050], result.Items("refractors").Select(r => Math.Round(r.Number("velocity_km_s"), 3)));
        Assert.InRange(Statistics.Median(result.Items("sites").Where(site => site.Text("line") == "D").Select(site => site.Number("moho_depth_km"))), 24, 28);
        Assert.InRange(Model2DFiles.Read(scratch["profiles/d/model.json"]).Layers[^1].Top.At(120), 23, 30);
        Assert.Equal("%PDF"u8, File.ReadAllBytes(scratch["figures/section-d.pdf"]).AsSpan(0, 4));
        Assert.Equal("PNG"u8, File.ReadAllBytes(scratch["figures/section-d.png"]).AsSpan(1, 3));
        Assert.Contains("Time-term section, line D", XDocument.Load(scratch["figures/section-d.svg"]).Root!.Value);
        Assert.DoesNotMatch("(src|href)=\"(?!#|data:)", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void NASP_shelf_without_phases_or_ties_is_nearly_the_same()
    {
        var shelf = SurveyFiles.Read(Repository.Example("nasp-shelf"));
        var firstArrivals = shelf.With(picks: shelf.Picks.Where(pick => pick.Phase != "PmP"));
        static double LineD(Findings findings) => Statistics.Median(findings.Sites.Where(site => site.Site.Line == "D" && site.Moho is not null).Select(site => site.Moho!.DepthKm.Value));
        var labelled = Interpreter.Run(firstArrivals, Quick);

        var blind = Interpreter.Run(firstArrivals.With(picks: firstArrivals.Picks.Select(pick => pick with { Phase = null }), settings: new()), Quick);

        TestContext.Current.TestOutputHelper!.WriteLine($"labelled {LineD(labelled):F1}; blind {LineD(blind):F1}, {string.Join(", ", blind.Refractors.Select(r => $"{r.Phase} {r.VelocityKmS}"))}");
        Assert.InRange(LineD(labelled), 24, 28);
        Assert.Contains(labelled.Warnings, warning => warning.Code == "moho-minimum");
        Assert.Equal(8.05, blind.Refractors.Single(r => r.Phase == "Pn").VelocityKmS.Value, 0.15);
        Assert.Equal(LineD(labelled), LineD(blind), 3.0);
        Assert.Contains(blind.Assumptions, assumption => assumption.Statement.Contains("closest shot and station", StringComparison.Ordinal));
    }

    [Fact]
    public void A_refractor_faster_than_any_rock_gives_no_Moho()
    {
        var picks = Enumerable.Range(0, 20).Select(i => new Pick("S", $"R{i}", 12 + (150 + 5 * i) / 14.0, 150 + 5 * i) { Phase = "Pn" });

        var refusal = Assert.Throws<UndeterminedException>(() => Interpreter.Run(new([], picks), Quick));

        Assert.Contains("faster than any rock", refusal.Message);
    }

    [Fact]
    public void Metres_and_milliseconds_under_bare_headings_are_refused()
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["picks.csv"], Enumerable.Range(1, 24).Select(i => $"S,G{i},{2 * i},{Math.Min(2 * i / 0.6, 20 + 2 * i / 2.4):F2}").Prepend("shot,station,offset,time"));

        Assert.Contains("metres and milliseconds", Assert.Throws<InputException>(() => PickFiles.Read(scratch["picks.csv"])).Message);
    }

    [Fact]
    public void The_velocity_of_an_unlabelled_dipping_refractor_has_honest_errors()
    {
        double[] shotsM = [-1, 23, 47, 71, 95];
        var dip = double.DegreesToRadians(4);
        double DepthM(double x) => (4 + x * Math.Tan(dip)) * Math.Cos(dip);
        double TimeS(double a, double b) => Math.Min(Math.Abs(a - b) / 600, Math.Abs(a - b) * Math.Cos(dip) / 2400 + (DepthM(a) + DepthM(b)) * Math.Sqrt(1 / 36e4 - 1 / 576e4));
        var shots = shotsM.Select(x => new Site($"S{x}", SiteKind.Shot) { XKm = x / 1000 }).ToList();
        var stations = Enumerable.Range(0, 48).Select(i => new Site($"G{i}", SiteKind.Station) { XKm = 0.002 * i }).ToList();
        var scores = Enumerable.Range(1, 20).Select(seed =>
        {
            var random = new SeededRandom(seed);
            var picks = shots.SelectMany(shot => stations.Select(station =>
                new Pick(shot.Id, station.Id, TimeS(1000 * shot.XKm!.Value, 1000 * station.XKm!.Value) + 0.0005 * random.Normal(), Math.Abs(shot.XKm.Value - station.XKm.Value))));
            var velocity = Interpreter.Run(new([.. shots, .. stations], picks), Quick).Refractors[^1].VelocityKmS;
            return (velocity.Value - 2.4) / velocity.StandardError!.Value;
        });

        Assert.InRange(Statistics.Rms(scores), 0.5, 1.5);
    }

    [Theory]
    [InlineData("nasp", true)]
    [InlineData("wise", true)]
    [InlineData("wise", false)]
    [InlineData("northern-england", true)]
    [InlineData("northern-england", false)]
    public void Each_real_survey_gives_a_continental_crust_and_a_section(string example, bool keepsSettings)
    {
        var survey = SurveyFiles.Read(Repository.Example(example));

        var findings = Interpreter.Run(keepsSettings ? survey : survey.With(settings: new()), Quick);

        Assert.InRange(findings.Refractors.Single(r => r.Phase == "Pn").VelocityKmS.Value, 7.9, 8.25);
        Assert.InRange(Statistics.Median(findings.Sites.Where(site => site.Moho is not null).Select(site => site.Moho!.DepthKm.Value)), 22, 32);
        Assert.All(findings.Sites.SelectMany(site => site.Boundaries), boundary => Assert.True(boundary.DepthKm.StandardError >= 0 && double.IsFinite(boundary.DepthKm.Value)));
        Assert.NotEmpty(findings.Sections);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 2)]
    [InlineData(0.0004, 0)]
    [InlineData(0.02, 0)]
    public void Flat_layers_are_recovered_from_unlabelled_picks_at_any_scale(double scale, double waterKm)
    {
        double[] velocities = scale < 1 ? [0.5, 1.6, 3.5] : [3.5, 6.1, 8.0];
        var survey = FlatCrust(velocities, [3 * scale, 27 * scale], scale, waterKm);

        var findings = Interpreter.Run(survey.With(settings: new() { CoverVelocityKmS = velocities[0] }), Quick);

        var deepest = findings.Refractors[^1].VelocityKmS;
        Assert.InRange(deepest.StandardError!.Value, 0, 0.01 * velocities[2]);
        Assert.Equal(velocities[2], deepest.Value, 3 * deepest.StandardError.Value);
        var depths = findings.Sites.Select(site => site.Boundaries[^1].DepthKm.Value).ToList();
        Assert.Equal(30 * scale + waterKm, Statistics.Median(depths), 0.6 * scale);
        Assert.Equal(scale < 1, findings.Sites.All(site => site.Moho is null));
    }

    [Fact]
    public void Depth_errors_cover_a_known_Moho()
    {
        var misses = Enumerable.Range(0, 30).SelectMany(seed =>
            Interpreter.Run(FlatCrust([4, 6.1, 8], [2, 28], 1, 0, noiseS: 0.08, seed, isLabelled: true), Quick).Sites.Select(site => site.Moho!.DepthKm))
            .Select(depth => Math.Abs(depth.Value - 30) / depth.StandardError!.Value).ToList();

        Assert.InRange(misses.Count(miss => miss < 1.96) / (double)misses.Count, 0.93, 1);
    }

    [Fact]
    public void An_unreversed_survey_says_that_its_velocities_are_apparent()
    {
        var survey = FlatCrust([4, 6.1, 8], [2, 28], 1, 0, isLabelled: true);

        var findings = Interpreter.Run(survey.With(picks: survey.Picks.Where(pick => pick.Shot == "S0")), Quick);

        Assert.Contains(findings.Warnings, warning => warning.Code == "unreversed");
        Assert.True(findings.Refractors[^1] is { IsApparent: true, VelocityKmS.StandardError: > 0.3 });
    }

    [Fact]
    public void Site_names_stay_text_in_the_page_figures_and_tables()
    {
        using var scratch = new Scratch();
        var survey = FlatCrust([4, 6.1, 8], [2, 28], 1, 0, isLabelled: true);
        static string Hostile(string id) => id == "R0" ? "<script>alert(1)</script>" : id == "R1" ? "=cmd|' /C calc'!A0" : id;
        SurveyFiles.Write(new(survey.Sites.Select(site => site with { Id = Hostile(site.Id), Line = "../<b>" }), survey.Picks.Select(pick => pick with { Station = Hostile(pick.Station) })), scratch["in"]);

        JsonElement result = MohoRun.Json("interpret", scratch["in"], "--out", scratch["out"], "--quick");

        Assert.Contains(result.Items("sites"), site => site.Text("id") == Hostile("R1"));
        Assert.DoesNotContain("<script", File.ReadAllText(scratch["out/report.html"]));
        Assert.All(Directory.GetFiles(scratch["out/figures"], "*.svg"), path => Assert.DoesNotContain(XDocument.Load(path).Descendants(), e => e.Name.LocalName is "script" or "b"));
        Assert.DoesNotMatch("(?m)(^|,)\"?=", File.ReadAllText(scratch["out/depths.csv"]));
        Assert.Equal(["in", "out"], Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Any_subset_of_real_picks_gives_a_report_or_a_reason()
    {
        var whole = SurveyFiles.Read(Repository.Example("nasp"));
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            var share = Math.Pow(10, random.Uniform(-2.6, -0.5));
            var picks = whole.Picks.Where(_ => random.Uniform() < share).Select(pick => seed % 2 == 0 ? pick : pick with { Phase = null });

            var error = Record.Exception(() => new Moho.Figures.Reports.Report(Interpreter.Run(whole.With(picks: picks, settings: new()), Quick)).ToHtml());

            Assert.True(error is null or UndeterminedException, $"Seed {seed}: {error}");
        }
    }

    // First arrivals by the head-wave formula. At sea the shots float and the stations lie on the bed.
    private static Survey FlatCrust(double[] velocities, double[] thicknesses, double scale, double waterKm, double noiseS = 0.01, int seed = 0, bool isLabelled = false)
    {
        var random = new SeededRandom(seed);
        Site At(string id, SiteKind kind, double x) => new(id, kind) { XKm = x * scale, WaterDepthKm = waterKm > 0 ? waterKm : null };
        var layout = new Survey([.. Enumerable.Range(0, 9).Select(i => At($"S{i}", SiteKind.Shot, 40 * i)), .. Enumerable.Range(0, 41).Select(i => At($"R{i}", SiteKind.Station, 1 + 8 * i))], []);
        static double Eta(double v, double refractor) => Math.Sqrt(1 / (v * v) - 1 / (refractor * refractor));
        string[] names = ["Psed", "Pg", "Pn"];
        return layout.With(picks: Moho.Refraction.SurveyDesign.AllPairs(layout).Select(pair =>
        {
            var (timeS, n) = velocities.Select((v, n) => (pair.RangeKm / v + (waterKm > 0 ? waterKm * Eta(1.5, v) : 0) + thicknesses.Take(n).Select((h, i) => 2 * h * Eta(velocities[i], v)).Sum(), n)).Min();
            return pair with { TimeS = timeS + noiseS * scale * random.Normal(), Phase = isLabelled ? names[n] : null };
        }));
    }
}
