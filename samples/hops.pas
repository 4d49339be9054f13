program Archive;
{ The static chain: a name three levels out is three hops away,
  however many frames lie between. }

  procedure Floor;
  var books: integer;

    procedure Aisle;

      procedure Shelf(left: integer);

        procedure Count;
        begin
          books := books + left
        end;

      begin
        if left > 1 then Shelf(left - 1);
        Count
      end;

    begin
      Shelf(2)
    end;

  begin
    books := 0;
    Aisle;
    writeln(books)
  end;

begin
  Floor
end.
