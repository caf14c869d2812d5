using System.Globalization;
using System.Text;
using CsCheck;
using Moho.Formats.Tables;

namespace Moho.Tests.Tables;

public class TableTests
{
    private const string Clean = "id,time_s,range_km\nVágar,1.25,7.5\nB,2.5,1250.5\n";
    private static readonly Column Id = new("id", null, "station") { IsRequired = true };
    private static readonly Column Time = new("time_s", Units.Time, "t") { IsRequired = true };
    private static readonly Column Range = new("range_km", Units.Length, "offset");

    [Theory]
    [InlineData("id;time_s;range_km\r\nVágar;1,25;7,5\r\n;;\r\nB;2,5;1.250,5\r\n")]
    [InlineData("Line 3, July\n\nOffset (m)\tStation\tT [ms]\n7500\tVágar\t1250\n1250500\tB\t2500")]
    [InlineData("# id  time  range\n  Vágar   1.25  7.5\n# a remark\nB 2.5D0 1250.5 \n")]
    [InlineData("id,time,range_km\n-,ms,km\nVágar,1250,7.5\nid,time,range_km\n\"B\",\"2500\",\"1,250.5\"\n")]
    [InlineData("```\nid,time_s,range_km\nVa\u0301gar,1250 ms,７．５\nB,2.5 s,1250.5km\n```\n")]
    public void A_table_as_people_save_it_reads_as_the_clean_one(string text) => AssertClean(Encoding.UTF8.GetBytes(text));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("iso-8859-1")]
    public void Encodings_are_recognised_with_or_without_a_mark(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        AssertClean(encoding.GetBytes(Clean));
        AssertClean([.. encoding.GetPreamble(), .. encoding.GetBytes(Clean)]);
    }

    [Fact]
    public void A_row_of_units_that_repeats_the_headings_loses_no_column()
    {
        var velocity = new Column("velocity_km_s", Units.Velocity);
        var table = Table.Parse([.. "id,time_s,velocity_km_s,x_km,depth\n,s,s,km,m\nA,1,6,2,3\n"u8], "t.csv", Id, Time, velocity);

        Assert.Equal(6, table.Number(0, velocity));
        Assert.Equal(["x_km", "depth m"], table.Extra(0).Keys);
    }

    [Theory]
    [InlineData("id,time_s,range_km\n,s,m\nA,1,2\n", "Make the two agree")]
    [InlineData("id,time_s,range_km\nA,1,2\nB,2,3\nTotal,3,5\n", "summary row")]
    [InlineData("id,time_s,range_km\nA,1,2\nB,2,3\nMean:,1.5,2.5\n", "summary row")]
    public void Contradictory_units_and_summary_rows_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Values(Encoding.UTF8.GetBytes(text))).Message);

    [Theory]
    [InlineData("Schuss;Geophon;Entfernung (m);Laufzeit (ms);Welle")]
    [InlineData("Tir;Récepteur;Déport (m);Temps (ms);Onde")]
    [InlineData("Disparo;Estación;Distancia (m);Tiempo (ms);Fase")]
    public void Picks_may_be_headed_in_German_French_or_Spanish(string header)
    {
        using var scratch = new Scratch();
        var pick = Assert.Single(Formats.Surveys.PickTable.Read(scratch.Write("picks.csv", $"{header}\nS1;G1;500;250,0;Pg\n"), []));
        Assert.Equal(("S1", "G1", 0.5, 0.25, "Pg"), (pick.Shot, pick.Station, pick.RangeKm, pick.TimeS, pick.Phase));
    }

    [Fact]
    public void A_station_code_is_not_taken_for_a_summary() => Assert.Equal([("SUM", 1.0, 2.0)], Values([.. "id,time_s,range_km\nSUM,1,2\n"u8]));

    [Fact]
    public void A_stray_byte_spoils_nothing_else_and_another_script_is_pointed_out()
    {
        AssertClean([.. Encoding.UTF8.GetBytes($"{Clean}# caf"), 0xE9]);
        Assert.Equal("encoding", Assert.Single(Table.Parse([.. "id,time_s\n"u8, 0xC4, 0xE0, 0xF1, 0xF3, .. ",1\n"u8], "t.csv", Id, Time).Warnings).Code);
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_columns() => AssertClean(Xlsx.Of(("Notes", "Shot in July"), ("Data", Clean)));

    [Theory]
    [InlineData("id,time_s\nA,1\nB,2,5\n", 3, "decimal commas")]
    [InlineData("id,time_s\nA,1\n\nB,soon\n", 4, "not a number")]
    [InlineData("id;time_s\nA;1,5\nB;1.250\n", 3, "ambiguous")]
    [InlineData("id,time_s\nA,1\n\"B,2\n", 3, "never closes")]
    [InlineData("id,time_s,Time (s)\nA,1,2\n", 1, "two columns")]
    [InlineData("range_km,time_s\nstation,1\n", 1, "no column is headed id")]
    [InlineData("Linia 3, lipiec\nPunkt;Czas (ms)\nA;1,5\n", 2, "known: 'Punkt' and 'Czas (ms)'. Rename the columns that hold id and time_s")]
    [InlineData("A,1\nB,2\n", 1, "no header row")]
    public void A_fault_is_named_with_its_line(string text, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Values(Encoding.UTF8.GetBytes(text)));

        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Problem);
    }

    [Theory]
    [InlineData("4°59.77'W", -4.996167)]
    [InlineData("W 4 59 46.2", -4.996167)]
    [InlineData("-0:30", -0.5)]
    [InlineData("4,5 e", 4.5)]
    [InlineData("4°60'W", null)]
    [InlineData("4°30'N", null)]
    public void Degrees_and_minutes_are_read(string text, double? degrees) => Assert.Equal(degrees, NumberText.ParseDegrees(text, 'E', 'W') is { } read ? Math.Round(read, 6) : null);

    [Fact]
    public void Short_numbers_are_read_to_the_last_bit() => Gen.Select(Gen.Double[-1e6, 1e6], Gen.Int[0, 9]).Sample((value, decimals) =>
    {
        var text = value.ToString($"F{decimals}", CultureInfo.InvariantCulture);
        return NumberText.TryPlain(text, out var read) && BitConverter.DoubleToInt64Bits(read) == BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture));
    }, iter: 3000, seed: "0000000000a1");

    [Fact]
    public void What_is_written_reads_back_and_formulas_stay_text()
    {
        string[] names = ["=SUM(A1)", "#4", "-x", "a,\"b\"\nc", "007", "@home"];
        using var writer = new StringWriter();
        TableWriter.Write(writer, ["id", "time_s"], names.Select((name, i) => new object?[] { name, i / 3.0 }));

        Assert.Equal(names.Select((name, i) => (name, i / 3.0, (double?)null)), Values(Encoding.UTF8.GetBytes(writer.ToString())));
        Assert.Contains("'=SUM", writer.ToString());
    }

    [Fact]
    public void Damage_is_always_explained()
    {
        Damage.NeverCrashes(Encoding.UTF8.GetBytes(Clean), bytes => Values(bytes), 500);
        Damage.NeverCrashes(Xlsx.Of(("Data", Clean)), bytes => Values(bytes), 100);
    }

    private static void AssertClean(byte[] bytes) => Assert.Equal([("Vágar", 1.25, 7.5), ("B", 2.5, 1250.5)], Values(bytes));

    private static List<(string, double, double?)> Values(byte[] bytes)
    {
        var table = Table.Parse(bytes, "t.csv", Id, Time, Range);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => (table.RequiredText(row, Id), table.RequiredNumber(row, Time), table.Number(row, Range)))];
    }
}
